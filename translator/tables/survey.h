/* What a mapping's default graph says of its classes: their members, and the properties that those have. */
#ifndef TABLES_SURVEY_H
#define TABLES_SURVEY_H

#include "mapping/mapping.h"

typedef struct SurveyedClass SurveyedClass;

typedef struct SurveyedProperty {
    const char *iri;
    Rules rules;                 /* all that could give it to a member */
    const SurveyedClass *target; /* the one class that its values point at, or NULL */
    bool is_evident;             /* else it is only not ruled out, and the survey drops it */
} SurveyedProperty;

struct SurveyedClass {
    const char *iri;
    size_t number; /* its place in the survey */
    Rules rules;   /* all that could make a member */
    VECTOR(SurveyedProperty *) properties;
};

typedef VECTOR(SurveyedClass *) SurveyedClasses;

SurveyedClasses survey_classes(Planner *planner, const Mapping *mapping);

#endif
