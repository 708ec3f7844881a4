package typeset

import (
	"slices"
	"strings"
	"unicode"
)

// greek names the letters from α on, as Unicode orders them.
var greek = []string{
	"alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu",
	"nu", "xi", "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
}

// greekCapitals gives, from Α on, the Latin letter that TeX uses for a capital, or a space if it has its own.
const greekCapitals = "AB  EZH IK MN O P  T  X  "

// Letters returns a name as LaTeX and HTML print it: "alpha" and "Gamma" become Greek letters.
func Letters(name string) string {
	i := slices.Index(greek, strings.ToLower(name))
	switch {
	case i < 0:
		return name
	case name == greek[i]:
		return string('α' + rune(i))
	case name == capitalized(greek[i]) && greekCapitals[i] == ' ':
		return string(unicode.ToUpper('α' + rune(i)))
	}
	return name
}

func capitalized(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

var mathCommands = map[rune]string{
	'≥': `\geq`, '≤': `\leq`, '≠': `\neq`, '≈': `\approx`, '∈': `\in`, '→': `\to`, '∞': `\infty`,
	'·': `\cdot`, '×': `\times`, '−': `-`, '±': `\pm`, '…': `\ldots`, '∇': `\nabla`, '∂': `\partial`,
	'∑': `\sum`, '∏': `\prod`, '⟨': `\langle`, '⟩': `\rangle`, '⪰': `\succeq`, '∩': `\cap`, '‖': `\|`,
	'²': `{}^2`, '³': `{}^3`, '′': `{}'`, 'ο': `o`, 'µ': `\mu`, 'ϕ': `\phi`, 'ϵ': `\epsilon`, 'ϑ': `\vartheta`,
	'⊤': `\top`, '⌊': `\lfloor`, '⌋': `\rfloor`, '⌈': `\lceil`, '⌉': `\rceil`, '⋮': `\vdots`,
	'ℝ': `\mathbf{R}`, 'ℤ': `\mathbf{Z}`, // blackboard bold would need amssymb
}

// mathCommand returns how math mode writes a character beyond ASCII.
func mathCommand(r rune) (command string, ok bool) {
	if command, ok = mathCommands[r]; ok {
		return command, true
	}
	switch i := unicode.ToLower(r) - 'α'; {
	case r >= 'α' && r <= 'ω':
		return `\` + greek[i], true
	case r < 'Α' || r > 'Ω' || !unicode.IsUpper(r):
		return "", false
	case greekCapitals[i] == ' ':
		return `\` + capitalized(greek[i]), true
	default:
		return `\mathrm{` + greekCapitals[i:i+1] + "}", true
	}
}
