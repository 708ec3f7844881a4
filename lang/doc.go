// Package lang reads and formats the source of a model; docs/language.md
// defines the language.
//
// Text passes through four stages: decode makes it UTF-8, the scanner cuts it
// into tokens with one spelling each, the splitter groups those into
// statements, and a participle grammar parses each statement. Parsing one
// statement at a time bounds the tokens held, and lets a mistake in one leave
// the others to be checked. Expressions are nearly all of a model's tokens, so
// the grammar hands them to a precedence parser that needs no reflection.
//
// The package knows nothing of meaning: names, shapes and numbers are the
// compiler's business, and the syntax tree is exported for its sake.
package lang

// The limits on source text.
const (
	MaxSource  = 16 << 20 // in bytes
	MaxNesting = 200
	// MaxDiagnostics is where reporting stops: a file with more is hardly a model.
	MaxDiagnostics = 100
)
