/// What sort of failure an [`Error`](crate::Error) is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The server answered with an error status.
    Refused,
    /// The server was still rate limiting or unavailable when the retries ran out.
    Busy,
    /// The request could not be sent.
    Unreachable,
    /// The request may have arrived, but no whole reply came back in time.
    NoReply,
    /// The reply exceeds the size limit.
    TooLarge,
    /// The reply is a success, but not the message that was expected.
    Unreadable,
    /// A listing may lack resources.
    Incomplete,
    /// Several resources match where one was expected.
    Ambiguous,
    /// No token could be had.
    Token,
    /// The call cannot be made as asked, because of its arguments or the client's settings.
    Invalid,
    /// A change of a sync was held back, or the server accepted it and did not make it.
    NotApplied,
}
