Option Explicit

Private WithEvents App As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set App = Application
    For Each book In Application.Workbooks
        MendOnOpening book
    Next book
    ScheduleHelp
End Sub

Private Sub Workbook_BeforeClose(Cancel As Boolean)
    CancelHelp
End Sub

Private Sub App_WorkbookOpen(ByVal Wb As Workbook)
    MendOnOpening Wb
End Sub

Private Sub App_WorkbookActivate(ByVal Wb As Workbook)
    ScheduleHelp
End Sub
