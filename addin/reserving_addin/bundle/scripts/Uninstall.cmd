@echo off
setlocal
set "folder=%LOCALAPPDATA%\Programs\reserving"
if not exist "%folder%\python\python.exe" goto absent
cd /d "%LOCALAPPDATA%"
if exist "%~dp0Install.cmd" goto remove
if not exist "%~dp0bundle.json" goto remove
rem A script cannot outlive its own folder, so a copy takes over.
copy /y "%~f0" "%TEMP%\reserving-uninstall.cmd" >nul
"%TEMP%\reserving-uninstall.cmd"
exit /b

:remove
"%folder%\python\python.exe" -B -m reserving_addin addin uninstall --host excel
if errorlevel 1 goto busy
del /q "%folder%\python\python.exe"
if exist "%folder%\python\python.exe" goto busy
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
