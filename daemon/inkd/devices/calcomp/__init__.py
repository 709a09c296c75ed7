"""CalComp serial tablets: the 2300 series, DrawingBoard II and III, and DrawingSlate."""
