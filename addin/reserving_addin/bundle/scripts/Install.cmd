@echo off
setlocal
if not exist "%~dp0python\python.exe" goto zipped
"%~dp0python\python.exe" -B -m reserving_addin.bundle.setup %*
set result=%errorlevel%
if %result%==0 echo Done. Heed any WARN above. Then start Excel, and press Example on the Reserving tab.
pause
exit /b %result%

:zipped
echo Unzip all of this bundle first: right-click the zip, and choose Extract All.
pause
exit /b 2
