Option Explicit
Option Private Module

' The function wizard's help, from the add-in's sheet of tips. It is registered a batch at a time
' while Excel is idle, so that Excel starts no later for it.

Private Const BATCH As Long = 25

Private Described As Long
Private Finished As Boolean
Private Waiting As Boolean
Private DueAt As Date

Public Sub ScheduleHelp()
    On Error GoTo done
    If Waiting Or Finished Then Exit Sub
    DueAt = Now + TimeSerial(0, 0, 1)
    Application.OnTime DueAt, Qualified("DescribeFormulas")
    Waiting = True
done:
End Sub

' Excel would open the add-in again to keep the appointment.
Public Sub CancelHelp()
    On Error Resume Next
    If Waiting Then Application.OnTime DueAt, Qualified("DescribeFormulas"), , False
    Waiting = False
End Sub

Public Sub DescribeFormulas()
    Dim tips As Variant
    Dim inFront As Workbook
    Dim last As Long
    Waiting = False
    On Error GoTo done
    ' On the start screen there is no workbook. The first to be opened schedules this again.
    Set inFront = Application.ActiveWorkbook
    If inFront Is Nothing Then Exit Sub
    tips = ThisWorkbook.Worksheets(1).UsedRange.Value2
    last = Described + BATCH
    If last > UBound(tips, 1) - 1 Then last = UBound(tips, 1) - 1
    If Not DescribeUpTo(tips, last) Then
        ' Excel may refuse help for a hidden workbook. It is then shown, once, for all the rest.
        last = UBound(tips, 1) - 1
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        DescribeUpTo tips, last
        ThisWorkbook.IsAddin = True
        inFront.Activate
        Application.ScreenUpdating = True
    End If
    Finished = (last = UBound(tips, 1) - 1)
    ScheduleHelp
done:
    ThisWorkbook.Saved = True
End Sub

Private Function DescribeUpTo(ByRef tips As Variant, ByVal last As Long) As Boolean
    On Error GoTo refused
    Do While Described < last
        Describe tips, Described + 2
        Described = Described + 1
    Loop
    DescribeUpTo = True
refused:
End Function

' A row holds the name, the help, a link, and then each argument's name and help.
Private Sub Describe(ByRef tips As Variant, ByVal row As Long)
    Dim helps() As String
    Dim k As Long
    For k = 0 To (UBound(tips, 2) - 5) \ 2
        If tips(row, 5 + 2 * k) = "" Then Exit For
        ReDim Preserve helps(0 To k)
        helps(k) = tips(row, 5 + 2 * k)
    Next k
    Application.MacroOptions Macro:=Qualified(tips(row, 1)), Description:=tips(row, 2), Category:="Reserving", ArgumentDescriptions:=helps
End Sub

Private Function Qualified(ByVal procedureName As String) As String
    Qualified = "'" & ThisWorkbook.Name & "'!" & procedureName
End Function
