using System.Numerics;

namespace FemCore;

/// <summary>Checks a number that a user has given, and returns it. By default it is named as the calling property.</summary>
internal static class Require
{
    public static T That<T>(bool holds, T value, string rule, [CallerMemberName] string name = "")
        where T : INumber<T> =>
        holds
            ? value
            : throw new ArgumentOutOfRangeException(name, Invariant($"{Subject(name)} must {rule}, not {value}."));

    public static double Finite(double value, [CallerMemberName] string name = "") =>
        That(double.IsFinite(value), value, "be finite", name);

    public static double Positive(double value, [CallerMemberName] string name = "") =>
        That(value > 0 && double.IsFinite(value), value, "be positive and finite", name);

    public static double NotNegative(double value, [CallerMemberName] string name = "") =>
        That(value >= 0 && double.IsFinite(value), value, "be finite and not negative", name);

    public static T AboveZero<T>(T value, [CallerMemberName] string name = "")
        where T : INumber<T> => That(value > T.Zero, value, "be positive", name);

    public static double Share(double value, [CallerMemberName] string name = "") =>
        That(value is > 0 and < 1, value, "lie between 0 and 1", name);

    public static T Within<T>(T value, T least, T most, [CallerMemberName] string name = "")
        where T : INumber<T> =>
        That(value >= least && value <= most, value, Invariant($"be from {least} to {most}"), name);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int index, int count, string name) =>
        (uint)index < count ? index : throw NoSuch(name, index, count);

    private static ArgumentOutOfRangeException NoSuch(string name, int index, int count) =>
        new(name, Invariant($"There is no {name} {index}: they count from 0, and there are {count}."));

    /// <summary>A word takes an article, and a property or a symbol does not.</summary>
    private static string Subject(string name) => char.IsAsciiLetterLower(name[0]) ? $"The {name}" : name;
}
