@"%~dp0python\python.exe" -m reserving_addin %*
