namespace Geodynamics;

/// <summary>The numbers between two bounds.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    public static Interval Of(Field field) => new(field.Minimum, field.Maximum);

    public Interval With(double value) => new(Math.Min(Low, value), Math.Max(High, value));

    /// <summary>How far a value lies outside, or 0.</summary>
    public double Excess(double value) => Math.Max(0, Math.Max(Low - value, value - High));

    /// <summary>How far a field lies outside at any node, or 0.</summary>
    public double Excess(Field field) => Math.Max(Excess(field.Minimum), Excess(field.Maximum));

    public double Clamp(double value) => Math.Clamp(value, Low, High);
}
