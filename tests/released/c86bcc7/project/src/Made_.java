class Made_ { void twice(@gradus.Once String s) { twice(s); twice(s); } }
