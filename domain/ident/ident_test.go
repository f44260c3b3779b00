package ident_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/ident"
)

var physics = uuid.MustParse("031da8d3-b525-429c-80cf-6c8ed997733a")

func TestDerivedIDsAreThoseOfCNX(t *testing.T) {
	require.Equal(t, "Ax2o07Ul", ident.Short(physics))
	chapter := ident.Child(physics, "Kinematics")
	require.Equal(t, "a8680599-0055-570c-bde6-23ddfe94a599", chapter.String())
	require.Equal(t, "32684240-b6bd-5826-ab04-7890e61f9a48", ident.Child(chapter, "glossary").String())

	taken := map[uuid.UUID]bool{}
	require.Equal(t, chapter, ident.FreeChild(physics, "Kinematics", taken))
	require.NotEqual(t, chapter, ident.FreeChild(physics, "Kinematics", taken))
}

func TestVersionsMatchAsText(t *testing.T) {
	for _, text := range []string{"1", "12", "9.74"} {
		v, err := ident.ParseVersion(text)
		require.NoError(t, err)
		require.Equal(t, text, v.String())
	}
	for _, text := range []string{"", "0", "01", "1.0", "1.", ".1", "1.1.1", "+1", "-1", "draft", "4294967297"} {
		_, err := ident.ParseVersion(text)
		require.ErrorIs(t, err, ident.ErrMalformed, text)
	}
	require.Positive(t, ident.Version{Major: 10}.Compare(ident.Version{Major: 9, Minor: 74}))
}

func TestReferences(t *testing.T) {
	for _, text := range []string{"Ax2o07Ul", "Ax2o07Ul@2.1", "031DA8D3-B525-429C-80CF-6C8ED997733A@3"} {
		ref, err := ident.ParseRef(text)
		require.NoError(t, err)
		require.True(t, ref.Names(physics), text)
	}
	for _, text := range []string{"Ax2o07U", "Ax2o07Ul@", "Ax2o07U+", "031da8d3b525429c80cf6c8ed997733a", "urn:uuid:" + physics.String()} {
		_, err := ident.ParseRef(text)
		require.ErrorIs(t, err, ident.ErrMalformed, text)
	}
}
