//! The service, through its requests and replies.

mod access;
mod adapter;
mod building;
mod bulk_get;
mod bulk_order;
mod bulk_references;
mod bulk_results;
mod concurrency;
mod constraints;
mod defaults;
mod discovery;
mod failures;
mod features;
mod filters;
mod handlers;
mod hooks;
mod logs;
mod paging;
mod plain;
mod projection;
mod put;
mod root_search;
mod schemas;
mod setup;
mod threads;
mod versions;
