namespace FemCore.Verification;

/// <summary>The rate at which a function leaves its tangent.</summary>
internal static class TaylorCheck
{
    private const int Halvings = 4;

    // A remainder below this share of the function's values is their round-off.
    private const double RoundOff = 1e-13;

    public static double Run(Func<double, double> function, double slope, double step, double leastRate)
    {
        Require.That(step != 0 && double.IsFinite(step), step, "be finite and other than 0", nameof(step));
        var origin = function(0);
        double[] steps = [.. Enumerable.Range(0, Halvings + 1).Select(halving => Math.ScaleB(step, -halving))];
        var remainders = Array.ConvertAll(steps, each => Math.Abs(function(each) - origin - each * slope));
        if (
            remainders.All(remainder =>
                double.IsFinite(remainder) && remainder <= RoundOff * (Math.Abs(origin) + Math.Abs(step * slope))
            )
        )
            return 2;
        var rate = remainders.Zip(remainders.Skip(1), (longer, shorter) => Math.Log2(longer / shorter)).Min();
        if (rate >= leastRate)
            return rate;
        var list = string.Join(
            ", ",
            steps.Zip(remainders, (each, remainder) => Invariant($"{remainder:0.00e+0} at {each:0.0e+0}"))
        );
        throw new VerificationException(
            Invariant($"The remainder should fall at the rate 2, but it falls at {rate:0.00}: {list}. ")
                + "A rate of 1 means a wrong slope, and one near 0 that the function's own error is too large."
        );
    }
}
