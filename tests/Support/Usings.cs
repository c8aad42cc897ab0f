global using static Support.Assertions;
