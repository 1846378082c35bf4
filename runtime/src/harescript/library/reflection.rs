//! Types, members and function pointers that are chosen at run time.

use super::prelude::*;

fn type_of(id: i32) -> Type {
    Type(u8::try_from(id).unwrap_or(0))
}

pub fn is_default_value(value: &Variant) -> bool {
    value.is_default()
}

pub fn is_value_set(value: &Variant) -> bool {
    !value.is_default()
}

pub fn get_type_name(id: i32) -> Text {
    type_of(id).to_string().into()
}

pub fn get_harescript_typeid_by_name(name: &[u8]) -> Result<i32> {
    let is_named =
        |&id: &i32| Variant::default_of(type_of(id)).is_some() && get_type_name(id) == key(name);
    (0..256).find(is_named).map_or_else(|| throw(format!("Unknown type name {}", lossy(name))), Ok)
}

pub fn is_typeid_array(id: i32) -> bool {
    type_of(id).is_array()
}

pub fn is_typeid_comparable(id: i32) -> bool {
    type_of(id).widens_to(Type::FLOAT)
        || matches!(type_of(id), Type::BOOLEAN | Type::STRING | Type::DATETIME)
}

pub fn can_cast_type_to(from: i32, to: i32) -> bool {
    from == to
        || to == 0
        || type_of(from) == Type::VARIANT
        || type_of(from) != Type::NOTHING && type_of(from).widens_to(type_of(to))
}

pub fn cast_to(value: &Variant, id: i32) -> Result<Variant> {
    value.clone().convert_to(type_of(id))
}

pub fn get_type_default_value(id: i32) -> Result<Variant> {
    Variant::default_of(type_of(id))
        .map_or_else(|| throw(format!("There is no default value for type {}", type_of(id))), Ok)
}

pub fn get_type_default_array(id: i32) -> Result<Variant> {
    if is_typeid_array(id) {
        fatal("an array cannot hold arrays")
    } else {
        get_type_default_value(type_of(id).array().0.into())
    }
}

pub fn get_array_type_default_element(id: i32) -> Result<Variant> {
    if is_typeid_array(id) {
        get_type_default_value(type_of(id).element().0.into())
    } else {
        throw(format!("Expected an array, not {}", type_of(id)))
    }
}

pub fn object_exists(object: &Object) -> bool {
    object.exists()
}

pub fn weak_object_exists(object: &WeakObject) -> bool {
    object.upgrade().exists()
}

pub fn member_exists(object: &Object, name: &[u8]) -> bool {
    object.member_type(&key(name)) != "NONE"
}

pub fn get_member_type(object: &Object, name: &[u8]) -> Text {
    object.member_type(&key(name)).into()
}

pub fn get_member(script: &dyn Context, object: &Object, name: &[u8]) -> Result<Variant> {
    object.named(&key(name))?.get(script)
}

pub fn member_update(
    script: &dyn Context,
    object: &Object,
    name: &[u8],
    value: &Variant,
) -> Result {
    object.named(&key(name))?.set(script, value.clone())
}

pub fn member_insert(
    object: &Object,
    name: &[u8],
    is_private: bool,
    value: &Variant,
) -> Result<Object> {
    object.insert_member(false, key(name), !is_private, value.clone()).map(|()| object.public())
}

pub fn member_delete(object: &Object, name: &[u8]) -> Result<Object> {
    object.delete_member(false, key(name)).map(|()| object.public())
}

pub fn get_object_method_ptr(
    script: &dyn Context,
    object: &Object,
    name: &[u8],
) -> Result<FunctionPtr> {
    object.named(&key(name))?.pointer(script)
}

pub fn get_object_type_name(object: &Object) -> Text {
    object.type_name().into()
}

pub fn make_public_object_reference(object: &Object) -> Object {
    object.public()
}

pub fn hs_internal_make_object_reference_privileged(object: &Object) -> Object {
    object.private()
}

pub fn validate_function_ptr(pointer: &FunctionPtr, returns: i32, parameters: &Array<i32>) -> bool {
    can_cast_type_to(pointer.returns().0.into(), returns)
        && pointer.accepts(&Vec::from_iter(parameters.iter().map(|&id| type_of(id))))
}

pub fn call_macro_ptr_va(
    script: &dyn Context,
    pointer: &FunctionPtr,
    arguments: &Array<Variant>,
) -> Result {
    pointer.run(script, arguments)
}

pub fn call_function_ptr_va(
    script: &dyn Context,
    pointer: &FunctionPtr,
    arguments: &Array<Variant>,
) -> Result<Variant> {
    pointer.call(script, arguments)
}

pub fn call_any_ptr_va(
    script: &dyn Context,
    pointer: &FunctionPtr,
    arguments: &Array<Variant>,
) -> Result<Variant> {
    pointer
        .invoke(script, arguments)
        .map(|value| if pointer.returns() == Type::NOTHING { true.into() } else { value })
}
