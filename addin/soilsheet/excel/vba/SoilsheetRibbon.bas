Option Explicit
' Each button gathers paths and hands them to soilsheet.excel.actions, which answers with a message and a file.

Private Const PlainWorkbook As Long = 51
Private Const MacroWorkbook As Long = 52
Private Const TrustCenterDecides As Long = 2

' An unsaved workbook would be offered as .xlsx, which drops its macros. So a new form is saved at once.
Public Sub SoilNewForm(control As Object)
    Dim target As Variant
    target = Application.GetSaveAsFilename(Split(control.Tag, " ")(0), "Excel macro-enabled workbook (*.xlsm), *.xlsm")
    If VarType(target) <> vbString Then Exit Sub
    If LCase(Right(target, 5)) <> ".xlsm" Then target = target & ".xlsm"
    Perform "new_form", Array(control.Tag), target
End Sub

Public Sub SoilAudit(control As Object)
    Dim copyPath As String
    If HasSnapshot(copyPath) Then Perform "audit_workbook", Array(copyPath, ActiveWorkbook.FullName)
End Sub

Public Sub SoilFill(control As Object)
    Dim folder As String, copyPath As String
    If Not HasWorkbook() Then Exit Sub
    If Not HasFolder("Folder for the filled forms", folder) Then Exit Sub
    If HasSnapshot(copyPath) Then Perform "fill_from_table", Array(control.Tag, copyPath, ActiveSheet.Name, folder)
End Sub

Public Sub SoilRegister(control As Object)
    Dim folder As String
    If HasFolder("Folder of the job's saved records", folder) Then Perform "register_folder", Array(folder)
End Sub

Public Sub SoilMacroFree(control As Object)
    Dim target As Variant, copyPath As String
    If Not HasWorkbook() Then Exit Sub
    target = Application.GetSaveAsFilename("", "Excel workbook (*.xlsx), *.xlsx")
    If VarType(target) <> vbString Then Exit Sub
    If HasSnapshot(copyPath) Then Perform "macro_free_copy", Array(copyPath, target)
End Sub

' No function is volatile, so a cell keeps its #N/A until something makes Excel calculate it again.
Public Sub SoilRecalculate(control As Object)
    Dim answer As Variant
    SoilsheetForget
    If Not HasAnswer("soilsheet.excel.udfs", "SOIL_VERSION", Array(), answer) Then Exit Sub
    If Not (ActiveWorkbook Is Nothing) Then Application.CalculateFull
End Sub

Public Sub SoilSelfTest(control As Object)
    SoilsheetForget
    Perform "self_test", Array()
End Sub

Public Sub SoilHelp(control As Object)
    Perform "help_book", Array()
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not (ActiveWorkbook Is Nothing)
    If Not HasWorkbook Then MsgBox "Open a workbook first, and leave Protected View.", vbInformation, "soilsheet"
End Function

Private Function HasFolder(ByVal purpose As String, folder As String) As Boolean
    With Application.FileDialog(4)
        .Title = purpose
        If .Show = 0 Then Exit Function
        folder = .SelectedItems(1)
    End With
    HasFolder = True
End Function

' Python reads a copy, so unsaved typing counts and the user's own file is never touched.
Private Function HasSnapshot(copyPath As String) As Boolean
    Dim original As Object, duplicate As Object, reason As String
    If Not HasWorkbook() Then Exit Function
    copyPath = Environ("TEMP") & "\soilsheet-snapshot-" & CStr(CLng(Timer * 100)) & ".xlsx"
    On Error GoTo failed
    Set original = ActiveWorkbook
    If IsText(original.Name) Then
        ' SaveCopyAs would write text again, with dates that could be read in two ways.
        ActiveSheet.Copy
        Set duplicate = ActiveWorkbook
        duplicate.SaveAs copyPath, PlainWorkbook
        duplicate.Close False
        original.Activate
    Else
        original.SaveCopyAs copyPath
    End If
    HasSnapshot = True
    Exit Function
failed:
    reason = Err.Description
    Discard duplicate, original
    MsgBox "Excel could not save a copy of this workbook for soilsheet to read: " & reason, vbExclamation, "soilsheet"
End Function

Private Sub Discard(duplicate As Object, original As Object)
    On Error Resume Next
    If Not (duplicate Is Nothing Or duplicate Is original) Then duplicate.Close False
End Sub

Private Function IsText(ByVal fileName As String) As Boolean
    IsText = InStr(" .csv .tsv .txt ", " " & LCase(Right(fileName, 4)) & " ") > 0
End Function

' A harmless call comes first, so that a Python that has been ended is started again and no work is done twice.
Private Function HasAnswer(ByVal moduleName As String, ByVal functionName As String, arguments, answer) As Boolean
    If SoilsheetIsConnected() Then SoilsheetAsk "soilsheet.excel.udfs", "SOIL_VERSION", Array(), answer
    HasAnswer = SoilsheetAsk(moduleName, functionName, arguments, answer)
    If Not HasAnswer Then MsgBox SoilsheetFailure(), vbExclamation, "soilsheet"
End Function

Private Sub Perform(ByVal action As String, arguments, Optional ByVal target As String = "")
    Dim answer As Variant, parts() As String, form As Object, security As Long, reason As String
    If Not HasAnswer("soilsheet.excel.actions", action, arguments, answer) Then Exit Sub
    parts = Split(answer, "|", 3)
    security = Application.AutomationSecurity
    On Error GoTo failed
    If parts(0) = "open" Or parts(0) = "show" Then
        ' A workbook that a macro opens may run any macro, so the self-test would pass where forms are blocked.
        Application.AutomationSecurity = TrustCenterDecides
        Workbooks.Open parts(1), 0, parts(0) = "show"
        Application.AutomationSecurity = security
    End If
    If parts(0) = "template" Then
        Set form = Workbooks.Add(parts(1))
        form.SaveAs target, MacroWorkbook
    End If
    If parts(2) <> "" Then MsgBox parts(2), vbInformation, "soilsheet"
    Exit Sub
failed:
    reason = Err.Description
    Application.AutomationSecurity = security
    If form Is Nothing Then
        MsgBox "Excel could not open " & parts(1) & ": " & reason, vbExclamation, "soilsheet"
    Else
        MsgBox "The form is not saved yet: " & reason & vbLf & _
            "Save it as a macro-enabled workbook (.xlsm), or it will not compute.", vbExclamation, "soilsheet"
    End If
End Sub
