Option Explicit
Option Private Module
' How the add-in reaches Python. The interpreter is fixed when the add-in is built: no sheet, file or
' folder is consulted, so a workbook that someone sends cannot choose what runs.

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private mLoaded As Boolean
Private mServer As Object
Private mFailure As String

' -E and -P keep the environment and the current folder off Python's path.
Public Function XLPyCommand() As String
    XLPyCommand = """" & SoilsheetInterpreter() & """ -E -P -B -m soilsheet.excel.server $(CLSID)"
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
    Err.Raise 1000, , XLPyDLLName & " could not be loaded."
End Sub

' False if Python did not answer; SoilsheetFailure then says why.
Public Function SoilsheetAsk(ByVal moduleName As String, ByVal functionName As String, arguments, answer) As Boolean
    On Error GoTo failed
    ' XLPy asks Python whether it is still there, which costs as much as the call itself.
    If mServer Is Nothing Then
        Remember "Python", ""
        Set mServer = XLPy()
    End If
    answer = mServer.CallUDF(moduleName, functionName, arguments)
    SoilsheetAsk = True
    Exit Function
failed:
    mFailure = Left(Err.Description, 400)
    Set mServer = Nothing
    KeepFailure
End Function

Public Function SoilsheetIsConnected() As Boolean
    SoilsheetIsConnected = Not (mServer Is Nothing)
End Function

Public Function SoilsheetFailure() As String
    SoilsheetFailure = "soilsheet could not reach Python." & vbLf & vbLf & mFailure & vbLf & vbLf & _
        "Close Excel and double-click install-windows.cmd again, or run this in a command window:" & vbLf & _
        """" & SoilsheetInterpreter() & """ -m soilsheet addin doctor" & vbLf & vbLf & _
        "Once it is cured, Recalculate on the soilsheet tab clears the #N/A."
End Function

' A Python that cannot start leaves its last words in the registry, and doctor looks there for ours.
Private Sub KeepFailure()
    On Error Resume Next
    mFailure = Trim(GetSetting("soilsheet", "Failure", "Python", "") & " " & mFailure)
    Remember "Excel", Format(Now, "yyyy-mm-dd hh:nn") & " " & mFailure
End Sub

Private Sub Remember(ByVal whose As String, ByVal reason As String)
    On Error Resume Next
    SaveSetting "soilsheet", "Failure", whose, reason
End Sub
