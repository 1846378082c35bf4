//! The default delegates: the methods that each type has.

use super::{Builtin, arrays, classes, functions, scalars, tables};
use crate::squirrel::heap::Heap;
use crate::squirrel::key::Name;
use crate::squirrel::value::{NULL, Tag, Value};
use foldhash::HashMap;

pub(super) const WEAKREF: Builtin =
    Builtin::new("weakref", 1, "", |vm, this, _| Ok(vm.heap.weak(this)));
pub(super) const TO_STRING: Builtin =
    Builtin::new("tostring", 1, ".", |vm, this, _| vm.to_string(this));

static WEAKREF_METHODS: &[Builtin] =
    &[Builtin::new("ref", 1, "r", |_, this, _| Ok(this.load())), WEAKREF, TO_STRING];

pub(in crate::squirrel) struct Delegates {
    /// By their numbers. The first is null, for a method that a type lacks.
    methods: Box<[Value; 1 << u8::BITS]>,
    /// For each name, its number in each type.
    numbers: HashMap<&'static [u8], [u8; Tag::COUNT]>,
}

fn methods(tag: Tag) -> &'static [Builtin] {
    match tag {
        Tag::Integer | Tag::Float | Tag::Bool => scalars::NUMBER_METHODS,
        Tag::Short | Tag::Long => scalars::STRING_METHODS,
        Tag::Table => tables::METHODS,
        Tag::Array => arrays::METHODS,
        Tag::Function => functions::METHODS,
        Tag::Generator => functions::GENERATOR_METHODS,
        Tag::Thread => functions::THREAD_METHODS,
        Tag::Class => classes::METHODS,
        Tag::Instance => classes::INSTANCE_METHODS,
        Tag::Weak => WEAKREF_METHODS,
        Tag::Null | Tag::Payload | Tag::Variable => &[],
    }
}

impl Delegates {
    pub fn new(heap: &Heap) -> Delegates {
        let mut all = Delegates { methods: Box::new([NULL; _]), numbers: HashMap::default() };
        let tags = Tag::ALL.into_iter();
        let each = tags.flat_map(|tag| methods(tag).iter().map(move |method| (tag, method)));
        for (number, (tag, method)) in (1..=u8::MAX).zip(each) {
            all.methods[usize::from(number)] = method.value(heap);
            all.numbers.entry(method.name.as_bytes()).or_default()[tag as usize] = number;
        }
        all
    }

    pub fn numbers(&self, key: &Value) -> [u8; Tag::COUNT] {
        key.as_bytes().and_then(|name| self.numbers.get(name)).copied().unwrap_or_default()
    }

    pub fn get(&self, tag: Tag, key: &Value) -> Option<Value> {
        self.numbered(self.numbers(key)[tag as usize])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn named(&self, tag: Tag, name: &Name) -> Option<Value> {
        self.numbered(name.in_delegate[tag as usize])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn numbered(&self, number: u8) -> Option<Value> {
        let method = &self.methods[usize::from(number)];
        (method.tag() == Tag::Function).then(|| method.clone())
    }
}
