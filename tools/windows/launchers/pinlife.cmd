@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto packed
"%~dp0python\python.exe" -m pinlife %*
exit /b %errorlevel%

:packed
echo Error: pinlife is not unpacked. Right-click the zip, choose Extract All, and start it there. 1>&2
exit /b 2
