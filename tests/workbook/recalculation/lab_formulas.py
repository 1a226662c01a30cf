"""Formulas of the kinds that labs use, over a sheet of readings with a blank, some text, an error and a table."""

import re
from datetime import date

import openpyxl
from openpyxl.utils.datetime import CALENDAR_WINDOWS_1900
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

# A: readings. A6 is blank, A7 empty text, A8 a word, A9 an error, A10 a date, A11 a number as text.
CELLS = {"A1": 5435, "A2": 210, "A3": 2.675, "A4": -0.5, "A5": 0, "A7": '=""', "A8": "Clay", "A9": "=1/0"}
CELLS |= {"A10": date(2026, 4, 6), "A11": "12.5", "A12": "=0.1+0.2", "A13": "=1.005*100", "A14": " two  words "}
CELLS |= {"A15": "=A12-0.3"}
TABLE = [["Soil", "MDD", "OMC %", "Sieve [mm]"], ["SC", 1.945, 11.5, 4.75], ["Clay", 1.72, 17, 9.5], ["GW", 2.2, 6, 19]]

_COMPUTED = r"""
LOOKUP(10,F2:F9,D2:D9) ; LOOKUP(9E+99,D1:D9) ; MATCH(9E+99,D1:D9) ; LOOKUP(1,F2:F9) ; MATCH(10,F1:F9,1) ; TEXT(A8,"0.0")
VLOOKUP(10,F2:G9,1) ; HLOOKUP(3,F2:H2,1) ; HLOOKUP(30,F2:H2,1) ; SUMPRODUCT(A11:A12,A11:A12) ; SUBSTITUTE(A12,".",",")
(A1-A2)/A3/(1+A3/100) ; -A3^2 ; 2^3^2 ; A3% ; A1^0.5 ; A4^0.5 ; A1/A5 ; A1/A6 ; A6+1 ; A7+1 ; A8*2 ; A11*2 ; A6 ; +A8
-A6 ; A6=0 ; A6="" ; A7=0 ; A7="" ; A5="" ; A7>=95 ; A8>=95 ; A6>=95 ; A6<1 ; A11>=95 ; A11=12.5 ; A8="CLAY" ; A8<"d"
A6<>"" ; A12=0.3 ; A12>0.3 ; A12<=0.3 ; A13>=100.5 ; 1.9/2*100>=95 ; 1.84775/1.945*100>=95 ; 0.57*100>=57 ; A8&A1
A3&" g" ; A12&"" ; 1/3&"" ; A6&"x" ; A10&"" ; ROUND(A3*3,1)&"%" ; CONCATENATE(A8,"-",A3,A6) ; _xlfn.CONCAT(A8,A1)
IF(A6="","",A6/A1) ; IF(A1>0,"PASS","FAIL") ; IF(A6,1,2) ; IF(A1<0,1) ; IF(A1>0,A6,1) ; IF(A1<0,1,) ; IF(A9,1,2)
IF(A8,1,2) ; IF(AND(A1>0,A3>=2),"OK","NO") ; OR(A6="",A9>1) ; AND(A1:A2) ; OR(A6,A5) ; NOT(A6) ; AND(A8,A1) ; TRUE()
FALSE()+1 ; IFERROR(A1/A5,"") ; IFERROR(A6,"x") ; _xlfn.IFNA(VLOOKUP("x",C2:D4,2,0),"none")
_xlfn.IFS(A1<0,"a",TRUE,"b") ; CHOOSE(2,"a","b") ; CHOOSE(A3,"a","b","c") ; _xlfn.SWITCH(A8,"SC",1,"Clay",2) ; NA()
ISBLANK(A6) ; ISBLANK(A7) ; ISNUMBER(A11) ; ISNUMBER(A10) ; ISNUMBER(A6) ; ISTEXT(A7) ; ISERROR(A9) ; ISERR(A9)
ISNA(A9) ; N(A8) ; N(A1) ; N(A7) ; N(A10) ; T(A8) ; VALUE(A11) ; VALUE(A8) ; VALUE("12%") ; "5"+"6" ; ROUND(A3,2)
ROUND(A4,0) ; ROUND(A1,-1) ; ROUND(1.005,2) ; ROUND(94.95,1) ; ROUND(A6,1) ; ROUND(A7,1) ; ROUND(A3,) ; ROUNDUP(A3,1)
ROUNDUP(A12,1) ; ROUNDDOWN(4.35*100,0) ; ROUNDDOWN(A3,2) ; ROUNDDOWN(0.29,2) ; TRUNC(A3,2) ; TRUNC(A4) ; INT(A4)
INT(4.35*100) ; MROUND(A3,0.5) ; MROUND(A3,0.05) ; MROUND(1.25,0.1) ; CEILING(A3,0.1) ; CEILING(A12,0.1)
FLOOR(A3,0.1) ; FLOOR(0.3,0.1) ; MOD(A1,7) ; MOD(A4,2) ; ABS(A4) ; ABS(A6) ; SIGN(A4) ; SQRT(A1) ; POWER(A3,3)
PI()*A3^2/4 ; EXP(A4) ; LN(A3) ; LOG(A1) ; LOG(8,2) ; LOG10(A1) ; SIN(RADIANS(30)) ; COS(1) ; TAN(1)
DEGREES(ATAN(1)) ; SUM(A1:A8) ; SUM(A1,A8) ; SUM(A1,A6,A7) ; SUM(A11) ; SUM(A1:A9) ; SUM(A1+A2) ; SUM(D:D)
PRODUCT(A2,A3,A6) ; PRODUCT(A2:A3) ; SUMSQ(A2:A4) ; AVERAGE(A1:A8) ; AVERAGE(A6:A8) ; AVERAGE(A1,A6) ; AVERAGE(A1,A7)
AVERAGE(A1,A11) ; MEDIAN(A1:A8) ; MEDIAN(A1,A2,A6) ; MIN(A1:A3,A6) ; MIN(A1,A6) ; MIN(A1,A7) ; MAX(A4,A6) ; MAX(A6:A8)
MAX(A4,A8) ; MAX(A1:A9) ; LARGE(D2:D4,2) ; SMALL(A1:A8,2) ; RANK(D2,D2:D4) ; COUNT(A1:A11) ; COUNT(A1,A6,A7,A11)
COUNTA(A1:A11) ; COUNTA(A6) ; COUNTA(A7) ; COUNTBLANK(A1:A11) ; STDEV(D2:D4) ; STDEV(A1:A8) ; STDEV(A1,A2,A6)
_xlfn.STDEV.S(D2:D4) ; STDEVP(D2:D4) ; _xlfn.STDEV.P(D2:D4) ; VAR(D2:D4) ; STDEV(A1) ; COUNTIF(A1:A8,">0")
COUNTIF(A1:A8,"<95") ; COUNTIF(A1:A8,"") ; COUNTIF(A1:A8,"<>") ; COUNTIF(A1:A8,0) ; COUNTIF(C2:C4,"c*")
COUNTIF(D2:D4,">="&D2) ; COUNTIF(C2:C4,"clay") ; SUMIF(C2:C4,"SC",D2:D4) ; SUMIF(A1:A8,">0") ; AVERAGEIF(A1:A8,">0")
AVERAGEIF(A1:A8,"<>0") ; COUNTIFS(D2:D4,">1.8",E2:E4,"<12") ; SUMIFS(D2:D4,E2:E4,">10")
AVERAGEIFS(D2:D4,E2:E4,">10") ; SUMPRODUCT(D2:D4,E2:E4) ; SUMPRODUCT((D2:D4>1.8)*E2:E4) ; SUMPRODUCT(--(A1:A8<>""))
SLOPE(D2:D4,E2:E4) ; INTERCEPT(D2:D4,E2:E4) ; CORREL(D2:D4,E2:E4) ; RSQ(D2:D4,E2:E4) ; FORECAST(10,D2:D4,E2:E4)
SLOPE(A1:A6,D1:D6) ; FORECAST(10,A1:A6,D1:D6) ; VLOOKUP(A8,C2:E4,2,FALSE) ; VLOOKUP("clay",C:E,3,0)
VLOOKUP(10,F2:F4,1) ; VLOOKUP(10,F2:F4,1,TRUE) ; VLOOKUP(1,F2:F4,1) ; VLOOKUP(A6,C2:E4,2,0) ; VLOOKUP(A6,F2:F4,1)
VLOOKUP("SC",C2:G4,5,0) ; VLOOKUP("SC",C2:E4,2,) ; VLOOKUP(20,F1:F9,1) ; HLOOKUP("MDD",C1:E4,3,0)
LOOKUP(10,F2:F4,D2:D4) ; LOOKUP(A3,{0,2,5},{"a","b","c"}) ; MATCH(10,F2:F4) ; MATCH("GW",C2:C4,0)
MATCH(MAX(D2:D4),D2:D4,0) ; INDEX(D2:D4,2) ; INDEX(C2:E4,2,3) ; INDEX(C2:E2,2) ; INDEX(E2:E4,MATCH(A8,C2:C4,0))
INDEX(A1:A8,6) ; ROWS(D2:D4) ; COLUMNS(C2:E4) ; ROW(A5) ; COLUMN(D2) ; INDEX(Proctor[MDD],1)
VLOOKUP(A8,Proctor[],2,0) ; VLOOKUP(A8,Proctor,3,0) ; SUM(Proctor[[MDD]:[OMC %]]) ; Proctor[[#Headers],[MDD]]
MAX(Proctor[Sieve '[mm']]) ; Wet-Tare ; Net/2 ; 'Two words'!A1*2 ; YEAR(A10) ; MONTH(A10) ; DAY(A10) ; (A10+14)-A10
A10-DATE(2026,4,1) ; MONTH(DATE(2026,14,1)) ; WEEKDAY(A10) ; EDATE(A10,6) ; A10>DATE(2026,1,1)
IF(A10+14>=A10,"OK","Old") ; TEXT(A3,"0.00") ; TEXT(A1,"#,##0") ; TEXT(0.956,"0.0%") ; TEXT(7,"000")
TEXT(A10,"dd/mm/yyyy") ; TEXT(A10,"mmm d") ; FIXED(A3,1) ; LEFT(A8,2) ; RIGHT(A1,2) ; MID(A8,2,2) ; LEN(A3) ; LEN(A6)
UPPER(A8) ; LOWER(A8) ; TRIM(A14) ; PROPER(A14) ; SUBSTITUTE(A8,"a","o") ; FIND("a",A8) ; SEARCH("A",A8)
EXACT(A8,"clay") ; REPT("-",3) ; OFFSET(A1,1,0) ; IF(ABS(9.3-7.3)-2>0,"FAIL","PASS") ; SIGN(A12-0.3) ; -0.3+A12=0
A15>0 ; 1/A15 ; A3-2.674999999>0 ; A8-A9 ; A1-A9 ; A11-A6 ; (A1>0)+(A2>0) ; A1-A2-A3 ; A1--A2 ; 1-A3^2 ; SUM(A12,-0.3)>0
"""
_LEFT_ALONE = r"""
LOOKUP(1.8,D2:D4,E2:E4) ; LOOKUP(10,E2:F4) ; MATCH(2,D2:D4,-1) ; IFERROR(VALUE("1,234"),0)
SUMPRODUCT(--ISNUMBER(A1:A8)) ; SUMPRODUCT(ABS(A1:A4)) ; TEXT(1250,"0+00") ; SUM(OFFSET(D2,0,0,2,1)) ; INDIRECT("A"&2)
D2:D4*2 ; SUM(D2:D4*2) ; MAX(IF(E2:E4>10,D2:D4)) ; INDEX(LINEST(D2:D4,E2:E4^{1,2}),1) ; TREND(D2:D4,E2:E4,10)
CONVERT(A1,"g","lbm") ; SUBTOTAL(9,D2:D4) ; SUM(D2:INDEX(D2:D4,2)) ; IFERROR(NOSUCH(A1),"PASS")
IFERROR(INDEX(Gone[MDD],1),"PASS") ; IFERROR(nameless,"PASS") ; TODAY() ; IFERROR([1]Sheet!A1*2,"PASS")
"""
COMPUTED, LEFT_ALONE = (re.split(r" ; |\n", text.strip()) for text in (_COMPUTED, _LEFT_ALONE))
# LibreOffice 7 lacks these.
KNOWN = {"_xlfn.XLOOKUP(A8,C2:C4,D2:D4)": 1.72, "ROWS(Proctor[#All])": 4, '_xlfn.XLOOKUP("x",C2:C4,D2:D4,"no")': "no"}
FIRST_ROW = 20


def workbook(formulas, epoch=CALENDAR_WINDOWS_1900):
    """The formulas go down column I, and A1 is the wet mass."""
    book = openpyxl.Workbook()
    book.epoch = epoch
    sheet = book.active
    for address, value in CELLS.items():
        sheet[address] = value
    for row, values in enumerate(TABLE, 1):
        for column, value in enumerate(values, 3):
            sheet.cell(row, column, value)
    sheet.add_table(Table(displayName="Proctor", ref="C1:F4"))
    book.create_sheet("Two words")["A1"] = "=Sheet!A2"
    for name, target in {"Wet": "Sheet!$A$1", "Tare": "Sheet!$A$2", "Net": "Wet-Tare"}.items():
        book.defined_names[name] = DefinedName(name, attr_text=target)
    for row, formula in enumerate(formulas, FIRST_ROW):
        sheet[f"I{row}"] = f"={formula}"
    return book
