@echo off
setlocal
set "folder=%LOCALAPPDATA%\Programs\reserving"
set "addin=%APPDATA%\Microsoft\Excel\XLSTART\reserving.xlam"
if not exist "%folder%" goto absent
cd /d "%LOCALAPPDATA%"
if exist "%~dp0Install.cmd" goto remove
if not exist "%~dp0bundle.json" goto remove
rem A script cannot outlive its own folder, so a copy takes over.
copy /y "%~f0" "%TEMP%\reserving-uninstall.cmd" >nul
"%TEMP%\reserving-uninstall.cmd"
exit /b

:remove
rem Without Python's help, so that a damaged install goes too.
for %%f in ("%addin%" "%folder%\python\python.exe") do (
    if exist %%f del /q %%f
    if exist %%f goto busy
)
for %%f in (reserving.conf reserving.log start.log) do del /q "%USERPROFILE%\.reserving\%%f" 2>nul
rmdir "%USERPROFILE%\.reserving" 2>nul
rmdir /s /q "%folder%"
echo reserving is removed.
pause
exit /b 0

:absent
echo reserving is not installed for this user.
pause
exit /b 0

:busy
echo Close Excel, and any window that runs reserving, and run Uninstall.cmd again.
pause
exit /b 2
