package structure

import (
	"strconv"
	"sync"
)

// A kind is a way of reading a template's field.
type kind uint8

const (
	unknown kind = iota

	// Fields that give no value.
	comment
	caseName
	closing
	fill
	align
	byteOrder // size is 1 for little-endian
	count
	zeroCount
	fixedCount

	// Fields that enclose others.
	countedList
	openList
	zeroEndedList
	section
	skip  // the length counts itself
	sized // it does not

	// Numbers of size bytes.
	signed
	unsigned
	hexNumber
	boolean
	flag
	bits  // n of them
	fixed // n fraction bits
	unsignedFixed
	float
	date
	resourceID
	typeName
	words // n 16-bit values

	// Strings and dumps.
	pascal   // size is that of the length; n is a parity
	cString  // n is a parity
	hexCount // size is that of the length; n is 1 if it counts itself
	paddedPascal
	paddedC
	paddedText // a size of zero takes the rest, as for hexDump
	hexDump
)

// The parities to which a string is padded.
const even, odd = 1, 2

type fieldType struct {
	kind    kind
	size, n int
	isKey   bool
}

func of(k kind, size, n int) fieldType { return fieldType{kind: k, size: size, n: n} }

func keyOf(k kind, size int) fieldType { return fieldType{kind: k, size: size, isKey: true} }

// fieldTypes has ResEdit's types and Resorcerer's, less those with a size in their code.
var fieldTypes = sync.OnceValue(func() map[string]fieldType {
	return map[string]fieldType{
		"DBYT": of(signed, 1, 0), "DWRD": of(signed, 2, 0), "DLNG": of(signed, 4, 0), "DLLG": of(signed, 8, 0),
		"UBYT": of(unsigned, 1, 0), "UWRD": of(unsigned, 2, 0), "ULNG": of(unsigned, 4, 0), "ULLG": of(unsigned, 8, 0),
		"HBYT": of(hexNumber, 1, 0), "HWRD": of(hexNumber, 2, 0), "HLNG": of(hexNumber, 4, 0), "HLLG": of(hexNumber, 8, 0),
		"RSID": of(signed, 2, 0), "SCPC": of(signed, 2, 0), "LNGC": of(signed, 2, 0), "RGNC": of(signed, 2, 0),
		"BORV": of(hexNumber, 1, 0), "WORV": of(hexNumber, 2, 0), "LORV": of(hexNumber, 4, 0),
		"WCOL": of(hexNumber, 2, 0), "LCOL": of(hexNumber, 4, 0),

		"BOOL": of(boolean, 2, 0), "BFLG": of(flag, 1, 0), "WFLG": of(flag, 2, 0), "LFLG": of(flag, 4, 0),
		"BBIT": of(bits, 1, 1), "WBIT": of(bits, 2, 1), "LBIT": of(bits, 4, 1),

		"FIXD": of(fixed, 4, 16), "FRAC": of(fixed, 4, 30), "FWID": of(fixed, 2, 12),
		"SFRC": of(unsignedFixed, 2, 16), "FXYZ": of(unsignedFixed, 2, 15),
		"REAL": of(float, 4, 0), "DOUB": of(float, 8, 0), //nolint:misspell // a field type
		"EXTN": of(hexDump, 10, 0), "XT96": of(hexDump, 12, 0), "UNIV": of(hexDump, 12, 0), "DBDB": of(hexDump, 16, 0),

		"DATE": of(date, 4, 0), "MDAT": of(date, 4, 0), "CHAR": of(typeName, 1, 0), "TNAM": of(typeName, 4, 0),
		"PNT ": of(words, 4, 2), "COLR": of(words, 6, 3), "RECT": of(words, 8, 4), //nolint:gocritic // codes have four characters

		"PSTR": of(pascal, 1, 0), "BSTR": of(pascal, 1, 0), "WSTR": of(pascal, 2, 0), "LSTR": of(pascal, 4, 0),
		"ESTR": of(pascal, 1, even), "OSTR": of(pascal, 1, odd), "PPST": of(pascal, 1, 0),
		"CSTR": of(cString, 0, 0), "ECST": of(cString, 0, even), "OCST": of(cString, 0, odd),
		"TXTS": of(paddedText, 0, 0),

		"HEXD": of(hexDump, 0, 0), "HEXS": of(hexDump, 0, 0), "CODE": of(hexDump, 0, 0), "CLUT": of(hexDump, 0, 0),
		"BHEX": of(hexCount, 1, 0), "WHEX": of(hexCount, 2, 0), "LHEX": of(hexCount, 4, 0),
		"BSHX": of(hexCount, 1, 1), "WSHX": of(hexCount, 2, 1), "LSHX": of(hexCount, 4, 1),

		"FBYT": of(fill, 1, 0), "FWRD": of(fill, 2, 0), "FLNG": of(fill, 4, 0),
		"AWRD": of(align, 2, 0), "ALNG": of(align, 4, 0), "AL08": of(align, 8, 0), "AL16": of(align, 16, 0),
		"BIGE": of(byteOrder, 0, 0), "BNDN": of(byteOrder, 0, 0), "LTLE": of(byteOrder, 1, 0), "LNDN": of(byteOrder, 1, 0),

		"BCNT": of(count, 1, 0), "OCNT": of(count, 2, 0), "WCNT": of(count, 2, 0), "LCNT": of(count, 4, 0),
		"ZCNT": of(zeroCount, 2, 0), "LZCT": of(zeroCount, 4, 0), "FCNT": of(fixedCount, 0, 0),
		"LSTC": {kind: countedList}, "LSTB": {kind: openList}, "LSTS": {kind: openList}, "LSTZ": {kind: zeroEndedList},

		"BSKP": of(skip, 1, 0), "WSKP": of(skip, 2, 0), "SKIP": of(skip, 2, 0), "LSKP": of(skip, 4, 0),
		"BSIZ": of(sized, 1, 0), "WSIZ": of(sized, 2, 0), "LSIZ": of(sized, 4, 0),

		"KBYT": keyOf(signed, 1), "KWRD": keyOf(signed, 2), "KLNG": keyOf(signed, 4),
		"KUBT": keyOf(unsigned, 1), "KUWD": keyOf(unsigned, 2), "KULG": keyOf(unsigned, 4),
		"KHBT": keyOf(hexNumber, 1), "KHWD": keyOf(hexNumber, 2), "KHLG": keyOf(hexNumber, 4),
		"KCHR": keyOf(typeName, 1), "KNAM": keyOf(typeName, 4), "KTYP": keyOf(typeName, 4), "KRID": keyOf(resourceID, 0),
		"KEYB": {kind: section},

		"LSTE": {kind: closing}, "KEYE": {kind: closing}, "SKPE": {kind: closing},
		"CASE": {kind: caseName}, "DVDR": {kind: comment},
	}
})

// sizedKinds has the types such as H010, by their letter.
var sizedKinds = [256]kind{'H': hexDump, 'C': paddedC, 'P': paddedPascal, 'T': paddedText, 'F': fill}

// bitUnit returns the bytes that a bit field such as WB12 is part of, or 0.
func bitUnit(code string) int {
	switch code[:2] {
	case "BB":
		return 1
	case "WB":
		return 2
	case "LB":
		return 4
	}
	return 0
}

// typeOf returns the type of a code, whose kind is unknown if there is none.
func typeOf(code string) fieldType {
	if t, ok := fieldTypes()[code]; ok || len(code) != 4 {
		return t
	}
	if n, err := strconv.ParseUint(code[2:], 10, 8); err == nil && n > 0 && int(n) <= 8*bitUnit(code) {
		return of(bits, bitUnit(code), int(n))
	}
	size, err := strconv.ParseUint(code[1:], 16, 16)
	switch {
	case err != nil:
		return fieldType{}
	case size == 0:
		return fieldType{kind: comment}
	}
	return of(sizedKinds[code[0]], int(size), 0)
}
