namespace Geodynamics;

/// <summary>Two laws in series: their strain rates add, and both bear the same stress.</summary>
internal static class Series
{
    private const double Tolerance = 1e-12;
    private const int MostIterations = 100;

    // Until a rate is known to be too small, a search that has overshot tries this share of the last, and then
    // its square, and so on.
    private const double Retreat = 0.01;
    private const double SmallestRate = 1e-300;

    /// <summary>The viscosity of the two together, at a state's strain rate.</summary>
    public static Dual Viscosity(Rheology first, Rheology second, MaterialState state)
    {
        var total = state.StrainRate;
        var (rate, one, other) = Split(first, second, state);
        if (rate == 0)
            return one;

        var secant = Harmonic(one.Value, other.Value);
        var tangent = Harmonic(Math.Max(0, Tangent(one)), Math.Max(0, Tangent(other)));
        return new Dual(secant, (tangent - secant) / total.Value * total.Derivative);
    }

    /// <summary>
    /// The first law's share of a state's strain rate, by Newton's method within a bracket. Each viscosity comes with
    /// its derivative by the logarithm of its own rate. One that is not valid is returned first, with the rate 0.
    /// </summary>
    public static (double Rate, Dual First, Dual Second) Split(Rheology first, Rheology second, MaterialState state)
    {
        var total = state.StrainRate.Value;
        var (low, high, rate) = (0.0, total, total);
        var retreat = Retreat;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var rest = Math.Max(total - rate, Tolerance * total);
            var (one, other) = (first(state.AtStrainRate(rate)), second(state.AtStrainRate(rest)));
            if (double.IsPositiveInfinity(one.Value) && IsValid(other))
                one = other.Value / (Tolerance * Tolerance);
            if (!IsValid(one) || !IsValid(other))
                return (0, IsValid(one) ? other : one, other);

            // Newton's step, in a form that keeps its digits however stiff either law is.
            var slope = Tangent(one) + Tangent(other);
            var next = (rate * one.Derivative + (total - rate) * other.Value + rate * Tangent(other)) / slope;
            (low, high) = rate * one.Value > rest * other.Value ? (low, rate) : (rate, high);
            var isBalanced = Math.Abs(rate * one.Value - rest * other.Value) <= Tolerance * rest * other.Value;
            var isSettled = iteration > 0 && Math.Abs(next - rate) <= Tolerance * rate;
            if (isBalanced || isSettled || high - low <= Tolerance * high)
                return (rate, one, other);

            if (next > low && next < high)
                rate = next;
            else if (low > 0)
                rate = Math.Sqrt(low) * Math.Sqrt(high);
            else
                (rate, retreat) = (Math.Max(retreat * high, SmallestRate), retreat * retreat);
        }

        throw new ArithmeticException(
            $"At {state.Position}, no strain rate lets a viscosity law bear the stress of what is in series with it. "
                + "Its stress must rise from zero."
        );
    }

    private static bool IsValid(Dual viscosity) => viscosity.Value is > 0 and < double.PositiveInfinity;

    private static double Tangent(Dual viscosity) => viscosity.Value + viscosity.Derivative;

    private static double Harmonic(double first, double second) => 1 / (1 / first + 1 / second);
}
