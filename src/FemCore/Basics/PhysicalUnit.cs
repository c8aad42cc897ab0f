namespace FemCore;

/// <summary>
/// A unit in which to give or to show a quantity. Multiply by it to give one, and divide by it to read one.
/// </summary>
public sealed record PhysicalUnit
{
    /// <summary>Defines a unit.</summary>
    /// <param name="symbol">How it is written, such as <c>km</c>.</param>
    /// <param name="size">Its size in the units of the calculation, such as 1000.</param>
    public PhysicalUnit(string symbol, double size)
    {
        Symbol = symbol ?? throw new ArgumentNullException(nameof(symbol));
        Size = Require.Positive(size, nameof(size));
    }

    /// <summary>How it is written.</summary>
    public string Symbol { get; }

    /// <summary>Its size in the units of the calculation.</summary>
    public double Size { get; }

    /// <summary>Its size.</summary>
    public static implicit operator double(PhysicalUnit unit) => unit.Size;

    /// <summary>So many of a unit.</summary>
    public static double operator *(double count, PhysicalUnit unit) => count * unit.Size;

    /// <summary>A quantity in a unit, or for each one of it.</summary>
    public static double operator /(double quantity, PhysicalUnit unit) => quantity / unit.Size;

    /// <summary>A unit such as cm/yr.</summary>
    public static PhysicalUnit operator /(PhysicalUnit numerator, PhysicalUnit denominator) =>
        new($"{numerator.Symbol}/{denominator.Symbol}", numerator.Size / denominator.Size);

    /// <summary>The symbol.</summary>
    public override string ToString() => Symbol;
}
