package tuning

// Scan is a way to test a table's rows and pass on those that qualify. A forced one that finds no range of a narrow
// column to test, or a filter that can fail, gives way to ScanBitmap.
type Scan string

// The ways to scan.
const (
	// ScanBitmap tests into a bitmap, and leaves each column unread until it is used.
	ScanBitmap Scan = "bitmap"
	// ScanDirect loads every column as it tests the key, and stores the qualifying lanes.
	ScanDirect Scan = "direct"
	// ScanIndirect stores the numbers of the qualifying rows, and gathers their columns.
	ScanIndirect Scan = "indirect"
)

// Codes is a way to store the codes of a dictionary.
type Codes string

// The ways to store codes.
const (
	// CodesBytes takes one or two bytes a row.
	CodesBytes Codes = "bytes"
	// CodesPacked takes only the bits that the segment's codes need.
	CodesPacked Codes = "packed"
)

func scanSettings() []Setting {
	return []Setting{
		setting("scan_strategy", "How a scan passes on the rows in a range.", func(c *Choices) *Scan { return &c.Scan },
			ScanBitmap, ScanDirect, ScanIndirect),
		setting("dictionary_codes", "How the session stores the codes of repeating strings; packed is smaller and slower.",
			func(c *Choices) *Codes { return &c.Codes }, CodesBytes, CodesPacked),
	}
}
