@echo off
setlocal DisableDelayedExpansion
title pinlife
if not exist "%~dp0python\python.exe" goto packed
echo Starting pinlife. Keep this window open while you use the page, and close it to stop.
"%~dp0python\python.exe" -m pinlife serve %*
rem After Ctrl-C (130) there is nothing to read.
if %errorlevel% equ 0 exit /b 0
if %errorlevel% equ 130 exit /b 0
goto failed

:packed
echo pinlife is not unpacked. Right-click the zip, choose Extract All, and start it there.

:failed
pause
exit /b 2
