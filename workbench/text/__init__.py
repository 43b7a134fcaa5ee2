"""Words, folding, sentences, stems, stop words and thesauri."""
