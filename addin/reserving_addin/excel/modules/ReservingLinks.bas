Option Explicit
Option Private Module

' A workbook stores the path of the add-in that it was saved with. Returns the number of links mended.
Public Function MendLinks(ByVal book As Workbook) As Long
    Dim links As Variant
    Dim link As Variant
    Dim mended As Long
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If IsAnotherCopy(CStr(link)) Then
            book.ChangeLink CStr(link), ThisWorkbook.FullName, xlLinkTypeExcelLinks
            mended = mended + 1
        End If
    Next link
    MendLinks = mended
End Function

' Without a word, without starting Python, and without a question about saving later.
Public Sub MendOnOpening(ByVal book As Workbook)
    Dim wasSaved As Boolean
    On Error GoTo done
    wasSaved = book.Saved
    If MendLinks(book) > 0 Then book.Saved = wasSaved
done:
End Sub

Private Function IsAnotherCopy(ByVal link As String) As Boolean
    Dim fileName As String
    fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
    IsAnotherCopy = (LCase$(fileName) = LCase$(ThisWorkbook.Name) And LCase$(link) <> LCase$(ThisWorkbook.FullName))
End Function
