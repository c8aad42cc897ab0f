namespace FemCore;

/// <summary>An entry that is stored in double precision, and rounded to single precision whenever it is read.</summary>
internal readonly record struct RoundedEntry(double Value);
