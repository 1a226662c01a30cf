Option Explicit
Option Private Module
' Arguments go to Python as their values: a Range would cost it several calls back into Excel.
' Null stands for cells that Excel has yet to calculate. It calls the function again once it has.

Public Const SoilMostCellsLookedAt As Long = 2000

Public Function SoilValue(Optional argument)
    If IsMissing(argument) Then
        SoilValue = Empty
    ElseIf Not IsObject(argument) Then
        SoilValue = argument
    ElseIf argument.Areas.Count > 1 Then
        SoilValue = InOneRow(argument)
    Else
        SoilValue = ValuesOf(argument)
    End If
End Function

' Several areas make no table of rows and columns.
Public Function SoilTable(Optional argument)
    SoilTable = CVErr(2015)
    If IsObject(argument) Then
        If argument.Areas.Count > 1 Then Exit Function
    End If
    SoilTable = SoilValue(argument)
End Function

Private Function ValuesOf(area)
    Dim values As Variant, formulas As Variant, r As Long, c As Long
    values = area.Value2
    formulas = area.HasFormula
    ValuesOf = Null
    If Not IsArray(values) Then
        If IsEmpty(values) And formulas Then Exit Function
    ElseIf (IsNull(formulas) Or formulas) And area.CountLarge <= SoilMostCellsLookedAt Then
        For r = 1 To UBound(values, 1)
            For c = 1 To UBound(values, 2)
                If IsEmpty(values(r, c)) Then
                    If area.Cells(r, c).HasFormula Then Exit Function
                End If
            Next c
        Next r
    End If
    ValuesOf = values
End Function

' Value2 of (A1:A3,C1:C3) is that of its first area alone.
Private Function InOneRow(several)
    Dim joined() As Variant, area As Variant, values As Variant, filled As Long, r As Long, c As Long
    ReDim joined(1 To 1, 1 To several.CountLarge)
    InOneRow = Null
    For Each area In several.Areas
        values = ValuesOf(area)
        If IsNull(values) Then Exit Function
        If IsArray(values) Then
            For r = 1 To UBound(values, 1)
                For c = 1 To UBound(values, 2)
                    filled = filled + 1
                    joined(1, filled) = values(r, c)
                Next c
            Next r
        Else
            filled = filled + 1
            joined(1, filled) = values
        End If
    Next area
    InOneRow = joined
End Function
