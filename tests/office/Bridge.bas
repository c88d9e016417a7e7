Attribute VB_Name = "xlwings"
' Stands in for xlwings' module, whose DLL and COM server exist only beside Excel.
Global Python As Object, Document As Object

Public Sub Connect(job, own)
    Set Python = job
    Set Document = own
End Sub

Public Function Ask(request)
    Dim message(0) As New com.sun.star.beans.NamedValue
    message(0).Value = request
    Ask = Python.execute(message())
End Function

Public Function RunPython(PythonCommand As String)
    Ask Array("run", PythonCommand, DefinedNames())
End Function

Private Function DefinedNames()
    ' Each name and its reference, which would cost Python some round trips apiece.
    Dim names, found, i
    Set names = Document.NamedRanges
    found = names.ElementNames
    For i = 0 To UBound(found)
        found(i) = found(i) & "=" & names.getByName(found(i)).Content
    Next
    DefinedNames = found
End Function

Public Function Caller()
    ' LibreOffice does not tell a function its cell. This is where the tests' formulas stand.
    Set Caller = ThisWorkbook.Worksheets("Scratch").Range("A1")
End Function

Public Sub RefuseAround(reason)
    ' As a function does whose argument is another's refusal. LibreOffice would not call it.
    WeibullRefusal reason, Array(2, CVErr(2015))
End Sub

Public Function XLPy()
    Set XLPy = New Server
End Function
