//! Calling a function with just the parts of the workbench that its parameters name.
//!
//! Commands, event listeners, and the endings of jobs and pop-ups are all plain functions or
//! methods, such as `fn toggle_blind(&mut self, notices: &mut Notices)`. A [`Call`] holds one until
//! the hub lends it those parts. So a part can arrange for later work without knowing the whole.

use std::any::Any;

use super::outcome::Outcome;

/// A part of the workbench. The hub implements this for each of its fields.
pub trait Part: Any {
    /// Its position among the parts.
    const INDEX: usize;
}

/// Every part in order, less those that have been lent.
pub type Shelf<'a> = [Option<&'a mut dyn Any>];

/// A parameter that the hub can supply: `&P` or `&mut P`, for a part `P`.
pub trait Loan {
    type Lent<'a>;
    /// The part's index, as a set of one bit.
    const BIT: u64;
    fn take<'a>(shelf: &mut Shelf<'a>) -> Self::Lent<'a>;
}

impl<P: Part> Loan for &mut P {
    type Lent<'a> = &'a mut P;
    const BIT: u64 = 1 << P::INDEX;

    fn take<'a>(shelf: &mut Shelf<'a>) -> &'a mut P {
        let part = shelf[P::INDEX].take().and_then(|part| part.downcast_mut());
        part.expect("each part is at its index, and no function names one twice")
    }
}

impl<P: Part> Loan for &P {
    type Lent<'a> = &'a P;
    const BIT: u64 = 1 << P::INDEX;

    fn take<'a>(shelf: &mut Shelf<'a>) -> &'a P {
        <&mut P>::take(shelf)
    }
}

/// What a called function may return: an [`Outcome`], or nothing if it cannot fail.
pub trait Returned {
    fn outcome(self) -> Outcome;
}

impl Returned for () {
    fn outcome(self) -> Outcome {
        Ok(())
    }
}

impl Returned for Outcome {
    fn outcome(self) -> Outcome {
        self
    }
}

/// A function of parts. `Signature` is always inferred.
#[diagnostic::on_unimplemented(
    note = "every parameter must be a reference to a part, with its type written out",
    note = "the function must return `Outcome` or nothing"
)]
pub trait OfParts<Signature>: 'static {
    fn invoke(self, shelf: &mut Shelf) -> Outcome;
}

/// A function of parts and, last, of one other value.
#[diagnostic::on_unimplemented(
    note = "every parameter but the last must be a reference to a part, with its type written out",
    note = "the function must return `Outcome` or nothing"
)]
pub trait OfPartsAnd<Input, Signature>: 'static {
    fn invoke(self, shelf: &mut Shelf, input: Input) -> Outcome;
}

/// Implements one of those traits for functions of some number of parts. The first `FnOnce` bound
/// lets the compiler infer the parts, and the second lets them be borrowed for just one call.
macro_rules! callable {
    ($name:ident; $($loan:ident)+ $(; $input:ident: $Input:ident)?) => {
        impl<Function, Return: Returned, $($loan: Loan,)+ $($Input)?>
            $name<$($Input,)? fn($($loan),+) -> Return> for Function
        where
            Function: 'static
                + FnOnce($($loan,)+ $($Input)?) -> Return
                + FnOnce($($loan::Lent<'_>,)+ $($Input)?) -> Return,
        {
            fn invoke(self, shelf: &mut Shelf, $($input: $Input)?) -> Outcome {
                const { assert!(are_distinct(&[$($loan::BIT),+]), "a part is named twice") };
                // This tells the compiler which of the two bounds is meant.
                fn lent<Return, $($loan,)+ $($Input)?>(
                    function: impl FnOnce($($loan,)+ $($Input)?) -> Return,
                ) -> impl FnOnce($($loan,)+ $($Input)?) -> Return {
                    function
                }
                let function = lent::<Return, $($loan::Lent<'_>,)+ $($Input)?>(self);
                function($($loan::take(shelf),)+ $($input)?).outcome()
            }
        }
    };
}

// Seven parameters are the most. A function that needs more is doing two jobs.
callable!(OfParts; A);
callable!(OfParts; A B);
callable!(OfParts; A B C);
callable!(OfParts; A B C D);
callable!(OfParts; A B C D E);
callable!(OfParts; A B C D E F);
callable!(OfParts; A B C D E F G);
callable!(OfPartsAnd; A; input: Input);
callable!(OfPartsAnd; A B; input: Input);
callable!(OfPartsAnd; A B C; input: Input);
callable!(OfPartsAnd; A B C D; input: Input);
callable!(OfPartsAnd; A B C D E; input: Input);
callable!(OfPartsAnd; A B C D E F; input: Input);

const fn are_distinct(bits: &[u64]) -> bool {
    let (mut seen, mut at) = (0_u64, 0);
    while at < bits.len() {
        seen |= bits[at];
        at += 1;
    }
    seen.count_ones() as usize == bits.len()
}

type Invocation = dyn FnOnce(&mut Shelf) -> Outcome;

/// A function that is waiting for its parts.
#[must_use = "a call does nothing until the hub runs it"]
pub struct Call(Box<Invocation>);

impl Call {
    pub fn new<Signature: 'static>(function: impl OfParts<Signature>) -> Self {
        Self(Box::new(move |shelf| function.invoke(shelf)))
    }

    /// A call whose function takes `input` as its last argument.
    pub fn with<Input: 'static, Signature: 'static>(
        function: impl OfPartsAnd<Input, Signature>,
        input: Input,
    ) -> Self {
        Self(Box::new(move |shelf| function.invoke(shelf, input)))
    }

    /// A call that needs no part, and ends with this outcome.
    pub fn ending(outcome: Outcome) -> Self {
        Self(Box::new(move |_| outcome))
    }

    pub fn nothing() -> Self {
        Self::ending(Ok(()))
    }

    pub fn invoke(self, shelf: &mut Shelf) -> Outcome {
        self.0(shelf)
    }
}
