/** Annotations that only stub files use, for library behaviour that a grade cannot describe. */
package gradus.stub;
