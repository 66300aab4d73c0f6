/**
 * Annotations that say how a value may be used, and the interfaces for writing new grades.
 *
 * <p>The annotations have class retention, so a checked program runs without this package.
 */
package gradus;
