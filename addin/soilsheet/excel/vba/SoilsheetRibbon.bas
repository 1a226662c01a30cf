Option Explicit
' Each button gathers paths and hands them to soilsheet.excel.actions, which answers with a message and a file.

Public Sub SoilNewForm(control As Object)
    Perform "new_form", Array(control.Tag)
End Sub

Public Sub SoilAudit(control As Object)
    If HasWorkbook() Then Perform "audit_workbook", Array(Snapshot(), ActiveWorkbook.FullName)
End Sub

Public Sub SoilFill(control As Object)
    Dim folder As String
    If Not HasWorkbook() Then Exit Sub
    With Application.FileDialog(4)
        .Title = "Folder for the filled forms"
        If .Show = 0 Then Exit Sub
        folder = .SelectedItems(1)
    End With
    Perform "fill_from_table", Array(control.Tag, Snapshot(), ActiveSheet.Name, folder)
End Sub

Public Sub SoilMacroFree(control As Object)
    Dim target As Variant
    If Not HasWorkbook() Then Exit Sub
    target = Application.GetSaveAsFilename("", "Excel workbook (*.xlsx), *.xlsx")
    If VarType(target) = vbString Then Perform "macro_free_copy", Array(Snapshot(), target)
End Sub

Public Sub SoilSelfTest(control As Object)
    Perform "self_test", Array()
End Sub

Public Sub SoilHelp(control As Object)
    Perform "help_book", Array()
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not (ActiveWorkbook Is Nothing)
    If Not HasWorkbook Then MsgBox "Open a workbook first, and leave Protected View.", vbInformation, "soilsheet"
End Function

' Python reads a copy, so unsaved typing counts and the user's own file is never touched.
Private Function Snapshot() As String
    Dim copyPath As String
    copyPath = Environ("TEMP") & "\soilsheet-snapshot-" & CStr(CLng(Timer * 100)) & ".tmp"
    On Error Resume Next
    ActiveWorkbook.SaveCopyAs copyPath
    Snapshot = copyPath
End Function

Private Sub Perform(ByVal action As String, arguments)
    Dim answer() As String
    On Error GoTo failed
    answer = Split(XLPy.CallUDF("soilsheet.excel.actions", action, arguments), "|", 3)
    If answer(0) = "template" Then Workbooks.Add answer(1)
    If answer(0) = "open" Then Workbooks.Open answer(1)
    If answer(2) <> "" Then MsgBox answer(2), vbInformation, "soilsheet"
    Exit Sub
failed:
    MsgBox "soilsheet could not do that: " & Left(Err.Description, 300) & vbLf & vbLf & _
        "Run ""soilsheet addin doctor"" in a command window.", vbExclamation, "soilsheet"
End Sub
