' Written by the reserving extension each time LibreOffice starts. Edits are lost.
' With VBA support a range arrives as an object, even if it holds errors or whole columns.
Option VBASupport 1
Option Explicit

Private reservingBridge As Object

' Calc holds #VALUE! as a NaN that carries the code 519. Basic can only read one from its bytes.
Private Function ReservingFailure()
    Dim stream
    stream = createUnoService("com.sun.star.io.DataInputStream")
    stream.setInputStream(com.sun.star.io.SequenceInputStream.createStreamFromSequence(Array(127, -8, 0, 0, 0, 0, 2, 7)))
    ReservingFailure = stream.readDouble()
End Function

' Calc calculates a cell when it is first read. Asked about here, a formula of ours in a range is
' done before this call goes to the bridge, from inside which it would fail.
Private Sub ReservingSettle(values)
    Dim box, failing, k As Long
    For k = 0 To UBound(values)
        If IsArray(values(k)) Then
            box = values(k)
            If TypeName(box(0)) = "Range" Then
                failing = box(0).CellRange.queryFormulaCells(com.sun.star.sheet.FormulaResult.ERROR)
            End If
        End If
    Next k
End Sub

Private Function ReservingCall(formulaName, values)
    Dim request(1) As New com.sun.star.beans.NamedValue
    Dim answer, line, i As Long, j As Long
    If reservingBridge Is Nothing Then reservingBridge = createUnoService("org.reserving.Bridge")
    request(0).Name = "formula"
    request(0).Value = formulaName
    request(1).Name = "values"
    request(1).Value = values
    answer = reservingBridge.execute(request())
    If IsEmpty(answer) Then
        ReservingCall = ReservingFailure()
        Exit Function
    ElseIf Not IsArray(answer) Then
        ReservingCall = answer
        Exit Function
    End If
    ' Calc takes only a true two-dimensional array, not an array of rows.
    Dim cells(UBound(answer), UBound(answer(0)))
    For i = 0 To UBound(answer)
        line = answer(i)
        For j = 0 To UBound(line)
            cells(i, j) = line(j)
        Next j
    Next i
    ReservingCall = cells
End Function
