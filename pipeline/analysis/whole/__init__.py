"""The whole building in 3D: decks as plates under rigid diaphragms, on columns and walls."""
