/** Ready-made kinds, and helpers for building more. They use only the public interfaces. */
package gradus.std;
