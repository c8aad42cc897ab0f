namespace FemCore.Verification;

/// <summary>Errors on a sequence of meshes or time steps, and the rate at which they fall.</summary>
public sealed class ConvergenceStudy
{
    /// <summary>Runs a study.</summary>
    /// <param name="resolutions">Two or more rising numbers of cells along a side, or of steps.</param>
    /// <param name="error">The error at one resolution.</param>
    public ConvergenceStudy(IEnumerable<int> resolutions, Func<int, double> error)
    {
        int[] all = [.. resolutions];
        if (all.Length < 2 || all[0] < 1 || all.Zip(all.Skip(1)).Any(pair => pair.Second <= pair.First))
            throw new ArgumentException("A study needs two or more positive, rising resolutions.", nameof(resolutions));
        Resolutions = all.AsReadOnly();
        Errors = Array.ConvertAll(all, resolution => error(resolution)).AsReadOnly();
        foreach (
            var (resolution, value) in Resolutions
                .Zip(Errors)
                .Where(entry => !(entry.Second > 0 && double.IsFinite(entry.Second)))
        )
            throw new VerificationException(
                Invariant($"No rate can be fitted, because the error at resolution {resolution} is {value}.")
            );
        Rate = -MathNet
            .Numerics.Fit.Line(
                Array.ConvertAll(all, resolution => Math.Log(resolution)),
                [.. Errors.Select(value => Math.Log(value))]
            )
            .B;
    }

    /// <summary>The resolutions.</summary>
    public IReadOnlyList<int> Resolutions { get; }

    /// <summary>The error at each.</summary>
    public IReadOnlyList<double> Errors { get; }

    /// <summary>The r of the least-squares fit error = C · resolution⁻ʳ.</summary>
    public double Rate { get; }

    /// <summary>
    /// Checks the rate from both sides, since one that is too good means that the test misses something.
    /// </summary>
    /// <exception cref="VerificationException">
    /// The rate differs by more than the tolerance; the message has all errors.
    /// </exception>
    public void RequireRate(double expected, double tolerance = 0.2)
    {
        if (!(Math.Abs(Rate - expected) <= tolerance))
            throw new VerificationException(
                Invariant($"The rate should be {expected} ± {tolerance}, but the study has {this}.")
            );
    }

    /// <summary>The rate and the errors, the same in every culture.</summary>
    public override string ToString()
    {
        var errors = Resolutions.Zip(Errors, (resolution, error) => Invariant($"{error:0.00e+0} at {resolution}"));
        return Invariant($"rate {Rate:0.00}, from the errors {string.Join(", ", errors)}");
    }
}
