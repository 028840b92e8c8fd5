//! Every way in which a call can fail, and the Java exception for it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dgrw_base::{Error, ErrorKind};
use jni::JNIEnv;
use jni::objects::{JObject, JThrowable};

use crate::advice;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// The constant of `DgrwException.Kind`, and the message.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) kind: &'static str,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        Self { kind: "INTERNAL", message: dgrw_host::describe_panic(&*payload) }
    }

    fn throw(&self, env: &mut JNIEnv) -> jni::errors::Result<()> {
        // The JVM's own exception, such as an OutOfMemoryError, says more.
        if env.exception_check()? {
            return Ok(());
        }
        let (kind, message) = (env.new_string(self.kind)?, env.new_string(&self.message)?);
        let signature = "(Ljava/lang/String;Ljava/lang/String;)V";
        let exception =
            env.new_object("dgrw/DgrwException", signature, &[(&kind).into(), (&message).into()])?;
        env.throw(JThrowable::from(exception))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = if error.kind() == ErrorKind::Limit { "LIMIT" } else { "INPUT" };
        Self { kind, message: advice::for_java(&error) }
    }
}

impl From<jni::errors::Error> for Failure {
    fn from(error: jni::errors::Error) -> Self {
        match error {
            jni::errors::Error::NullPtr(_) => Error::input("an argument is null").into(),
            _ => Self { kind: "INTERNAL", message: format!("a call to the JVM failed: {error}") },
        }
    }
}

/// Runs the body of a native method; an error or a panic becomes a pending exception.
pub(crate) fn or_throw<'a>(
    mut env: JNIEnv<'a>,
    body: impl FnOnce(&mut JNIEnv<'a>) -> Result<JObject<'a>>,
) -> JObject<'a> {
    let outcome = catch_unwind(AssertUnwindSafe(|| body(&mut env)));
    outcome.unwrap_or_else(|panic| Err(Failure::from_panic(panic))).unwrap_or_else(|failure| {
        // Building the exception can only fail with another one pending.
        let _ = failure.throw(&mut env);
        JObject::null()
    })
}
