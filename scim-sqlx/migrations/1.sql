-- Format 1. A released migration never changes: add the next one instead.
-- The words in braces are spelt for each database by src/database/migrate.rs.

CREATE TABLE scim_resources (
    pk {SERIAL},
    tenant {TEXT} NOT NULL,
    type {TEXT} NOT NULL,
    id {TEXT} NOT NULL,
    version BIGINT NOT NULL,
    created {BYTES} NOT NULL,
    modified {BYTES} NOT NULL,
    layout BIGINT NOT NULL,
    group_name {BYTES},
    group_name_key {BYTES},
    body TEXT NOT NULL
);
CREATE UNIQUE INDEX scim_resources_by_id ON scim_resources (tenant, type, id);
CREATE INDEX scim_resources_by_modified ON scim_resources (modified);
CREATE INDEX scim_resources_by_layout ON scim_resources (layout, pk);

CREATE TABLE scim_values (
    resource BIGINT NOT NULL,
    attribute BIGINT NOT NULL,
    element BIGINT NOT NULL,
    place BIGINT NOT NULL,
    sorts BIGINT NOT NULL,
    head {BYTES} NOT NULL,
    whole {BYTES},
    PRIMARY KEY (resource, attribute, element, place)
) {CLUSTERED};
-- Only a statement that repeats the condition can use this, so one about a single resource never
-- walks an attribute's values by mistake.
CREATE INDEX scim_values_by_head ON scim_values (attribute, head, resource) WHERE place >= 0;

CREATE TABLE scim_claims (
    digest {BYTES} NOT NULL,
    duplicate BIGINT NOT NULL,
    resource BIGINT NOT NULL,
    PRIMARY KEY (digest, duplicate)
) {CLUSTERED};
CREATE INDEX scim_claims_by_resource ON scim_claims (resource);

CREATE TABLE scim_members (
    resource BIGINT NOT NULL,
    place BIGINT NOT NULL,
    target {TEXT},
    value_key {BYTES},
    ref_key {BYTES},
    type_key {BYTES},
    display_key {BYTES},
    body TEXT NOT NULL,
    PRIMARY KEY (resource, place)
) {CLUSTERED};
CREATE INDEX scim_members_by_target ON scim_members (target, resource);

CREATE TABLE scim_counts (
    tenant {TEXT} NOT NULL,
    type {TEXT} NOT NULL,
    shard BIGINT NOT NULL,
    total BIGINT NOT NULL,
    PRIMARY KEY (tenant, type, shard)
) {CLUSTERED};

CREATE TABLE scim_layouts (
    id BIGINT PRIMARY KEY,
    type {TEXT} NOT NULL,
    is_group BIGINT NOT NULL,
    entries TEXT NOT NULL
);
CREATE INDEX scim_layouts_by_type ON scim_layouts (type, is_group);
