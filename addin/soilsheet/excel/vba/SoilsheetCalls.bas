Option Explicit
Option Private Module
' A call to Python takes up to 20 ms, and a keystroke can make hundreds. So Python is asked only what is new:
' blanks and errors are settled here by its own rules, and its answers are remembered.

Private Const MostRemembered As Long = 20000

' What a call's arguments hold. Key is empty if it is too large to remember.
Private Type Survey
    Key As String
    FirstError As Variant
    LacksRequired As Boolean
    IsUnusual As Boolean
    GivenCount As Long
    LastGiven As Variant
End Type

Private mAnswers As Collection
Private mFailedAt As Double
Private mHasSaidWhy As Boolean

' kinds has a letter for each argument: C for a cell and R for a range, in lower case if it may be blank.
' whenBare is "blank" if no arguments give a blank, and "same" if one number alone is also its own answer.
Public Function SoilCall(ByVal functionName As String, ByVal kinds As String, ByVal whenBare As String, arguments)
    Dim seen As Survey, at As Long
    SoilCall = ""
    seen.Key = functionName
    For at = 1 To Len(kinds)
        If IsNull(arguments(at - 1)) Then Exit Function
        LookAt arguments(at - 1), Mid(kinds, at, 1), seen
    Next at
    If seen.IsUnusual Then
        SoilCall = Answered(functionName, arguments, seen.Key)
    ElseIf IsError(seen.FirstError) Then
        SoilCall = seen.FirstError
    ElseIf seen.LacksRequired Or (seen.GivenCount = 0 And whenBare <> "") Then
        SoilCall = ""
    ElseIf seen.GivenCount = 1 And whenBare = "same" And VarType(seen.LastGiven) = vbDouble Then
        SoilCall = seen.LastGiven
    Else
        SoilCall = Answered(functionName, arguments, seen.Key)
    End If
End Function

Public Sub SoilsheetForget()
    Set mAnswers = Nothing
    mFailedAt = 0
End Sub

Private Sub LookAt(argument, ByVal kind As String, seen As Survey)
    Dim item As Variant, givenBefore As Long, shape As String, items As Long
    givenBefore = seen.GivenCount
    If IsArray(argument) Then
        If UCase(kind) = "C" Then seen.IsUnusual = True
        For Each item In argument
            items = items + 1
            If items > SoilMostCellsLookedAt Then
                seen.Key = ""
                seen.IsUnusual = True
                Exit Sub
            End If
            LookAtCell item, seen
        Next item
        shape = items & "x" & ColumnsOf(argument)
    Else
        LookAtCell argument, seen
    End If
    If seen.Key <> "" Then seen.Key = seen.Key & ";" & shape
    If seen.GivenCount = givenBefore And (kind = "C" Or kind = "R") Then seen.LacksRequired = True
End Sub

Private Sub LookAtCell(item, seen As Survey)
    Dim piece As String
    Select Case VarType(item)
        Case vbEmpty
        Case vbDouble
            ' Str gives 15 digits in every locale, and what they leave over gives the rest.
            piece = "n" & Str(item) & "+" & Str(item - Val(Str(item)))
        Case vbString
            If Len(item) > 0 Then piece = "t" & Len(item) & ":" & item
            If Left(item, 1) = "#" Or (Len(item) > 0 And Trim(item) <> item) Then seen.IsUnusual = True
        Case vbError
            piece = "e" & CStr(item)
            If Not IsError(seen.FirstError) Then seen.FirstError = KnownError(Right(piece, 4))
        Case Else
            ' Only VBA passes these.
            seen.Key = ""
            seen.IsUnusual = True
    End Select
    If seen.Key <> "" Then seen.Key = seen.Key & "," & piece
    If piece <> "" Then
        seen.GivenCount = seen.GivenCount + 1
        seen.LastGiven = item
    End If
End Sub

Private Function ColumnsOf(values) As Long
    On Error Resume Next
    ColumnsOf = UBound(values, 2)
End Function

Private Function Answered(ByVal functionName As String, arguments, ByVal key As String)
    Dim answer As Variant, wasConnected As Boolean, hasAnswer As Boolean
    If Recalled(key, answer) Then
        Answered = answer
        Exit Function
    End If
    Answered = CVErr(2042)
    ' If Python will not start, one wait is enough for the hundred cells of a form.
    If mFailedAt > 0 And Abs(Timer - mFailedAt) < 5 Then Exit Function
    wasConnected = SoilsheetIsConnected()
    hasAnswer = SoilsheetAsk("soilsheet.excel.udfs", functionName, arguments, answer)
    ' It may have been ended since the last call, and then starts again.
    If wasConnected And Not hasAnswer Then
        hasAnswer = SoilsheetAsk("soilsheet.excel.udfs", functionName, arguments, answer)
    End If
    If hasAnswer Then
        answer = AsCellValue(answer)
        Keep key, answer
        Answered = answer
    Else
        SayWhyOnce
        mFailedAt = Timer
    End If
End Function

' A message would stop an Excel that another program is driving unseen.
Private Sub SayWhyOnce()
    If mHasSaidWhy Or Not Application.Visible Then Exit Sub
    mHasSaidWhy = True
    MsgBox SoilsheetFailure(), vbExclamation, "soilsheet"
End Sub

' A Collection's keys are blind to case, so each answer is kept with its own.
Private Function Recalled(ByVal key As String, answer) As Boolean
    Dim kept As Variant
    If key = "" Or mAnswers Is Nothing Then Exit Function
    On Error GoTo absent
    kept = mAnswers.Item(key)
    answer = kept(1)
    Recalled = (kept(0) = key)
absent:
End Function

Private Sub Keep(ByVal key As String, answer)
    If key = "" Then Exit Sub
    If mAnswers Is Nothing Then Set mAnswers = New Collection
    If mAnswers.Count >= MostRemembered Then Set mAnswers = New Collection
    On Error Resume Next
    mAnswers.Add Array(key, answer), key
End Sub

Private Function KnownError(ByVal number As String)
    KnownError = CVErr(2015)
    If InStr(" 2000 2007 2023 2029 2036 2042 ", " " & number & " ") > 0 Then KnownError = CVErr(CLng(number))
End Function

Private Function AsCellValue(answer)
    AsCellValue = answer
    If VarType(answer) <> vbString Then Exit Function
    Select Case answer
        Case "#NULL!": AsCellValue = CVErr(2000)
        Case "#DIV/0!": AsCellValue = CVErr(2007)
        Case "#VALUE!": AsCellValue = CVErr(2015)
        Case "#REF!": AsCellValue = CVErr(2023)
        Case "#NAME?": AsCellValue = CVErr(2029)
        Case "#NUM!": AsCellValue = CVErr(2036)
        Case "#N/A": AsCellValue = CVErr(2042)
    End Select
End Function
