class Greek {
  // In ISO-8859-7 the name is a Greek letter.
  void twice(@gradus.Once String á) { twice(á); twice(á); } //~ overuse
}
