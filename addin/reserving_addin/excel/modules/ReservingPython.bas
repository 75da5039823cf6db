Option Explicit
Option Private Module

' Reaching Python through xlwings's DLL. Only the user's own settings file chooses what runs.

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{{xlwings}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings}}.dll" (ByRef answer As Variant, ByVal launch As String, ByVal action As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{{xlwings}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings}}.dll" (ByRef answer As Variant, ByVal launch As String, ByVal action As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibrary Lib "kernel32" Alias "LoadLibraryA" (ByVal fileName As String) As LongPtr

Private Const NO_PYTHON As Long = 1000
Private Const REINSTALL As String = " Close Excel, and run Install.cmd or: reserving addin install"

Private Folder As String
Private Python As String
Private Served As String
Private MayStart As Boolean
Private OwnCommand As String
Private Starts As Long
' What the DLL last reached Python by: a command, or a server's class.
Private Connection As String
' Why Python did not start. It is kept, so that a thousand formulas do not each try again.
Private Fault As String

Public Function XLPy() As Object
    Dim answer As Variant
    If Connection <> "" Then
        If XLPyDLLActivateAuto(answer, Connection, 1) <> 0 Then Connection = ""
    End If
    If Connection = "" Then Connect answer
    Set XLPy = answer
End Function

Private Sub Connect(ByRef answer As Variant)
    Dim launch As String
    If OwnCommand = "" Then Prepare
    If Served <> "" Then
        If XLPyDLLActivateAuto(answer, Served, 1) = 0 Then
            Connection = Served
            Exit Sub
        End If
    End If
    If Not MayStart Then Fail "Excel is set to start no process, and no server is running. Run: reserving addin serve. Then press Ctrl+Alt+F9."
    If Fault <> "" Then Fail Fault
    ' The DLL gives each command one COM class, which a Python that has died may still hold.
    Starts = Starts + 1
    launch = OwnCommand & " " & CLng(Timer) & "-" & Starts
    If XLPyDLLActivateAuto(answer, launch, 1) <> 0 Then
        Fault = "Python did not start from " & Python & ". " & WhyNot(answer) & " Run Install.cmd or: reserving addin doctor. Then restart Excel."
        Fail Fault
    End If
    Connection = launch
End Sub

Public Function XLPyCommand() As String
    If OwnCommand = "" Then Prepare
    XLPyCommand = OwnCommand
End Function

' A button is the user's way to try again, with the settings as they now are.
Public Sub ForgetFault()
    Fault = ""
    If Connection = "" Then OwnCommand = ""
End Sub

' The message for an error on the way to Python. A Python that broke down is replaced at the next call.
Public Function Broken(ByVal number As Long, ByVal description As String) As String
    Dim answer As Variant
    Broken = description
    If number = NO_PYTHON Then Exit Function
    Broken = "Python did not answer. " & LineOf(description, 0) & " Try again, or run: reserving addin doctor."
    On Error Resume Next
    If Connection <> "" Then XLPyDLLActivateAuto answer, Connection, -1
    Connection = ""
End Function

Private Sub Prepare()
    Dim files As Object
    Dim settings As String
    Dim home As String
    Set files = CreateObject("Scripting.FileSystemObject")
    Folder = CreateObject("WScript.Shell").ExpandEnvironmentStrings("%USERPROFILE%") & "\.reserving"
    settings = TextOf(Folder & "\reserving.conf", 0)
    Python = Setting(settings, "INTERPRETER_WIN")
    Served = Setting(settings, "SERVER")
    MayStart = (Setting(settings, "START_PYTHON") <> "no")
    If Python = "" Then Fail "The settings in " & Folder & " are missing." & REINSTALL
    If Not files.FileExists(Python) Then Fail "There is no Python at " & Python & "." & REINSTALL
    home = files.GetParentFolderName(Python)
    If LoadLibrary(home & "\" & DLL_NAME) = 0 Then
        ' In a virtual environment it is one folder up.
        If LoadLibrary(files.GetParentFolderName(home) & "\" & DLL_NAME) = 0 Then Fail DLL_NAME & " could not be loaded from " & home & "." & REINSTALL
    End If
    ' The DLL takes the command in the system's code page, which can spell any short path.
    OwnCommand = """" & Python & """ " & {{arguments}} & " """ & files.GetFolder(Folder).ShortPath & "\{{start_log}}"""
End Sub

Private Function Setting(ByVal settings As String, ByVal key As String) As String
    Dim parts As Variant
    parts = Split(settings, """" & key & """,""")
    If UBound(parts) > 0 Then Setting = Split(parts(1), """")(0)
End Function

' Python's own last words if it left any, and otherwise the DLL's.
Private Function WhyNot(ByVal said As String) As String
    Dim startLog As String
    startLog = Folder & "\{{start_log}}"
    WhyNot = Left$(Trim$(TextOf(startLog, -1)), 500)
    If WhyNot <> "" Then
        WhyNot = "It said: " & WhyNot & "."
        On Error Resume Next
        CreateObject("Scripting.FileSystemObject").DeleteFile startLog
    ElseIf InStr(said, "Could not create") = 1 Then
        WhyNot = LineOf(said, 1) & " A security rule may forbid Excel to start it."
    ElseIf InStr(said, "exited") > 0 Then
        WhyNot = "It stopped at once, as it does when the Python behind it has been removed or upgraded."
    Else
        WhyNot = LineOf(said, 0) & "."
    End If
End Function

Private Function TextOf(ByVal fileName As String, ByVal encoding As Long) As String
    Dim stream As Object
    On Error Resume Next
    Set stream = CreateObject("Scripting.FileSystemObject").OpenTextFile(fileName, 1, False, encoding)
    TextOf = stream.ReadAll
    stream.Close
End Function

Private Function LineOf(ByVal message As String, ByVal position As Long) As String
    LineOf = Left$(Split(Replace(message, vbCr, "") & vbLf & vbLf, vbLf)(position), 500)
End Function

Private Sub Fail(ByVal message As String)
    Err.Raise NO_PYTHON, "Reserving", message
End Sub
