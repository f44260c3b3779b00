package sample

// The short and the full name of the sample glossary.
const GlossarySiglum, GlossaryTitle = "motion", "A Sanskrit Glossary of Motion and Light"

// Glossary is a few Sanskrit words about motion and light, as a spreadsheet saves them.
func Glossary() []byte {
	return []byte(`headword,homonym,article
ākāśa,,"m., n. Open space; the sky; ether, the element that carries sound."
ūrjā,,"f. Strength, vigour; in modern use, energy."
karman,,"n. Action, deed; in the Vaiśeṣika school, motion as one of the categories of things."
kāla,1,"m. Time; a fixed or right point of time."
kāla,2,"adj. Black, dark blue."
gati,,"f. Going, motion; a path or course. From the root गम्, to go."
guru,,"adj. Heavy, as opposed to लघु; m. a teacher."
guru-tva,,"n. Heaviness, weight; the cause of falling. From गुरु."
candra,,"m. The moon."
chāyā,,"f. Shade; the shadow of a stick, by which time is told. See शङ्कु."
dūra,,"adj. Far; n. distance."
dhanus,,"n. A bow; an arc of a circle."
prakāśa,,"m. Light, brightness."
bala,,"n. Strength, force."
bhāra,,"m. A load; weight."
laghu,,"adj. Light in weight; quick."
vega,,"m. Speed, velocity; the impetus that keeps a body moving."
śakti,,"f. Power, ability."
śaṅku,,"m. A peg; the upright stick of a sundial, a gnomon."
saṁyoga,,"m. Contact, conjunction."
sūrya,,"m. The sun."
sthiti,,"f. Standing still, rest, as opposed to गति."
`)
}
