/* What an RDFS or OWL 2 QL ontology says includes what. */
#ifndef MAPPING_ONTOLOGY_H
#define MAPPING_ONTOLOGY_H

#include "mapping/document.h"
#include "mapping/loader.h"

typedef struct Entity Entity;
typedef VECTOR(Entity *) Entities;

/* A property P makes four entities: the roles P and its inverse, and the subjects of each, which OWL writes
 * as "P some Thing". A domain is then a class that includes those subjects, and a range is the inverse's. */
struct Entity {
    enum { ENTITY_CLASS, ENTITY_ROLE, ENTITY_SUBJECTS } kind;
    const Vertex *name; /* of the class or the property */
    bool is_inverse;
    Entity *inverse, *subjects; /* of a role */
    Entities parents;           /* what an axiom says includes it */
    Entities ancestors;         /* once entity_ancestors() has found them */
    const Entity *reached_from;
};

typedef struct UnusedAxioms {
    const char *kind;
    size_t count;
} UnusedAxioms;

/* Its classes, or its properties as roles. */
typedef struct Vocabulary {
    Entities all;
    Map by_iri;
} Vocabulary;

typedef struct Ontology {
    Document *document;
    Vocabulary classes, properties;
    VECTOR(UnusedAxioms) unused;
} Ontology;

Ontology *ontology_read(Job *job, Document *document);

/* The entity itself, and then all that include it. */
Entities entity_ancestors(Job *job, Entity *entity);

/* Adds rules for the ontology's own triples and their closure. */
void ontology_add_facts(Loader *loader, const Ontology *ontology);

#endif
