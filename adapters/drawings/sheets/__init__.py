"""One file for each kind of sheet: each turns part of a design into details."""
