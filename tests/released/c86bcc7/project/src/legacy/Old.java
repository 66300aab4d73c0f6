class Old { void twice(@gradus.Once String s) { twice(s); twice(s); } }
