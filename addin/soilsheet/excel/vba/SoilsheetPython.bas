Option Explicit
' How the add-in reaches Python. The interpreter is fixed when the add-in is built: no sheet, file or
' folder is consulted, so a workbook that someone sends cannot choose what runs.

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private mLoaded As Boolean
Private mFailedAt As Double

' -E and -P keep the environment and the current folder off Python's path.
Public Function XLPyCommand() As String
    XLPyCommand = """" & SoilsheetInterpreter() & """ -E -P -B -c ""import xlwings; xlwings.serve('$(CLSID)')"""
End Function

Public Sub XLPyLoadDLL()
    Dim folder As Variant, library As String
    If mLoaded Then Exit Sub
    For Each folder In SoilsheetDllFolders()
        library = folder & "\" & XLPyDLLName
        If LoadLibraryW(StrPtr(library)) <> 0 Then
            mLoaded = True
            Exit Sub
        End If
    Next folder
    Err.Raise 1000, , XLPyDLLName & " could not be loaded"
End Sub

' Cells go as their values: a Range would cost Python several calls back into Excel.
Public Function SoilValue(Optional argument)
    If IsMissing(argument) Then
        SoilValue = Empty
    ElseIf IsObject(argument) Then
        SoilValue = argument.Value2
    Else
        SoilValue = argument
    End If
End Function

Public Function SoilCall(ByVal functionName As String, arguments)
    SoilCall = CVErr(2042)
    ' If Python will not start, one wait is enough for the hundred cells of a form.
    If mFailedAt > 0 And Abs(Timer - mFailedAt) < 5 Then Exit Function
    On Error GoTo failed
    SoilCall = SoilResult(XLPy.CallUDF("soilsheet.excel.udfs", functionName, arguments))
    Exit Function
failed:
    mFailedAt = Timer
End Function

Private Function SoilResult(answer)
    SoilResult = answer
    If VarType(answer) <> vbString Then Exit Function
    Select Case answer
        Case "#NULL!": SoilResult = CVErr(2000)
        Case "#DIV/0!": SoilResult = CVErr(2007)
        Case "#VALUE!": SoilResult = CVErr(2015)
        Case "#REF!": SoilResult = CVErr(2023)
        Case "#NAME?": SoilResult = CVErr(2029)
        Case "#NUM!": SoilResult = CVErr(2036)
        Case "#N/A": SoilResult = CVErr(2042)
    End Select
End Function
