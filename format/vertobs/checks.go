package vertobs

import "fieldbook/survey"

var (
	// A line of a VERT OBS file is not a record that the chapter defines, and is
	// kept as text.
	notACard = survey.Check{Code: "not-a-card", Severity: survey.Warning,
		Advice: "put remarks in *15* records; if this is data, correct its code in cc 7-10"}
	// A VERT OBS record cannot be used, because its columns or a field that it
	// cannot do without are lost.
	unusableCard = survey.Check{Code: "unusable-card", Severity: survey.Error,
		Advice: "correct the record and ingest the file again; its text is kept"}
	// A VERT OBS field holds something that its type does not allow, and is taken as blank.
	unreadableColumns = survey.Check{Code: "unreadable-columns", Severity: survey.Error,
		Advice: "correct the field; if its neighbours are wrong too, the record has shifted"}
	// A VERT OBS field that the chapter requires is blank.
	blankColumns = survey.Check{Code: "blank-columns", Severity: survey.Warning,
		Advice: "fill in the field from the field notes"}
	// A VERT OBS field holds a code or value outside those that the chapter lists.
	unexpectedValue = survey.Check{Code: "unexpected-value", Severity: survey.Warning,
		Advice: "check the field against the field notes; its text is kept"}
	// A VERT OBS record or field breaks a rule of layout, but its meaning is plain.
	irregularCard = survey.Check{Code: "irregular-card", Severity: survey.Warning,
		Advice: "check that it was read as meant, and correct it before submitting to NGS"}
	// A VERT OBS record stands where the chapter does not allow it, or one that
	// must precede it is missing.
	cardOrder = survey.Check{Code: "card-order", Severity: survey.Warning,
		Advice: "order each line as *10*-*15*, *20*-*23*, *30*, each *40* with its *41* records, then *42*"}
	// The sequence numbers of a VERT OBS data set do not rise.
	cardSequence = survey.Check{Code: "card-sequence", Severity: survey.Warning,
		Advice: "look for records that were moved or repeated; they are read in the order of the file"}
	// A VERT OBS data set has no termination record, or one with another job code.
	unterminatedDataSet = survey.Check{Code: "unterminated-data-set", Severity: survey.Error,
		Advice: "the file may be cut off or joined from two; compare it with the sender's"}
	// A running names a station serial number that its line does not list.
	unknownSSN = survey.Check{Code: "unknown-ssn", Severity: survey.Error,
		Advice: "correct the SSN, or add the mark's *30* record"}
	// One station serial number is given to two marks, or one PID to two numbers.
	ambiguousMark = survey.Check{Code: "ambiguous-mark", Severity: survey.Warning,
		Advice: "give each mark one SSN throughout the job"}
	// A *43* record matches no running, or one that already has its corrections.
	strayCorrection = survey.Check{Code: "stray-correction", Severity: survey.Error,
		Advice: "give it the date, SSNs and starting time of its *41* or *42* record"}
	// A running repeats the date, ends, time and difference of another.
	repeatedRunning = survey.Check{Code: "repeated-running", Severity: survey.Warning,
		Advice: "remove the copy; both count toward the section's mean"}
	// A date or time in a VERT OBS data set is at odds with another.
	datesDisagree = survey.Check{Code: "dates-disagree", Severity: survey.Warning,
		Advice: "check both against the field notes; the date chooses the calibrations"}
	// The date of a stadia factor can be read both with and without a century.
	ambiguousDate = survey.Check{Code: "ambiguous-date", Severity: survey.Warning,
		Advice: "key all eight digits, ccyymmdd; the date chooses the stadia factor"}
	// A century or time zone that a VERT OBS record leaves out was inferred.
	timeInferred = survey.Check{Code: "time-inferred", Severity: survey.Info,
		Advice: "if that is wrong, fill in the field"}
	// A rod's measured intervals do not agree with its unit or its stated excess.
	calibrationDisagrees = survey.Check{Code: "calibration-disagrees", Severity: survey.Warning,
		Advice: "check the *21*, *22* and *23* records against the laboratory's report"}
)
