@echo off
rem Double-click this to install the soilsheet add-in for Excel, or to upgrade it. It needs no administrator.
setlocal
set "INSTALLER=%~dp0tools\install_addin.py"
if not exist "%INSTALLER%" goto unzip

rem The launcher, then the path, then where python.org puts Python when it is on neither.
set "PYTHON="
call :try py -3
call :try python
for /d %%P in ("%LOCALAPPDATA%\Programs\Python\Python3*") do call :try "%%~P\python.exe"
for /d %%P in ("%ProgramFiles%\Python3*") do call :try "%%~P\python.exe"
rem A python that is itself a batch file, as pyenv's is, comes back only if it is called.
call :try call python
if not defined PYTHON goto nopython

%PYTHON% -E "%INSTALLER%"
set STATUS=%ERRORLEVEL%
goto end

:try
if defined PYTHON goto :eof
%* -E "%INSTALLER%" --suitable >nul 2>&1
if "%ERRORLEVEL%"=="0" set PYTHON=%*
goto :eof

:unzip
echo The rest of soilsheet is not beside this file. If it came as a zip, choose Extract All first.
set STATUS=2
goto end

:nopython
echo soilsheet needs Python 3.11 or later, and none was found. The Microsoft Store's will not do.
echo It must be the 64-bit kind, and not ARM64, whichever kind your Excel is.
echo Get it from https://www.python.org/downloads/windows/ and install it with the settings that it offers.
echo Then double-click this file again.
set STATUS=2

:end
pause
exit /b %STATUS%
