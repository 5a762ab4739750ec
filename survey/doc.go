// Package survey holds the nouns of field surveying: units, jobs, records,
// observations, points and findings. Its subpackages hold the mathematics.
//
// Nothing here touches a file or a database. Unless a name says otherwise,
// lengths are in the job's unit and angles in decimal degrees.
package survey
