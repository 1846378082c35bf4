return (1 +;
