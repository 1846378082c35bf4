macro_rules! script {
    ($name:ident $($source:tt)*) => {
        mod $name {
            rustward_macros::ldpl! { $($source)* }
        }
    };
}

script! { misspelt
    PROCEDURE:
        CALL no-such-sub
}

script! { quoting
    DATA:
        address IS TEXT
    PROCEDURE:
        STORE QUOTE IN address
            a // b
        END QUOTE
}

fn main() {}
