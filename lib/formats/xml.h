/* XML into a tree, through expat. Names lose their prefixes, and entities are refused. */
#ifndef OPAM_FORMATS_XML_H
#define OPAM_FORMATS_XML_H

#include "formats/tree.h"

/* Elements of this name stay out of the tree: each is passed on when it ends, and then freed. Its
 * `parent` is valid. Only within them is the text between tags kept. */
struct xml_stream {
    const char *element;
    void (*take)(void *context, const struct node *element);
    void *context;
};

/* Returns the outermost element, or null after a failure. `stream` may be null. */
const struct node *xml_parse(struct import *import, const struct source *source,
                             const struct xml_stream *stream);

#endif
