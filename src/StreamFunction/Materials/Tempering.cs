namespace StreamFunction;

/// <summary>
/// Tells where Newton's matrix can be trusted, after Rudi, Shih and Stadler (2020). Its last step predicted a stress at
/// each point. Where the law now gives that stress or less, its whole derivative is taken. Where the prediction is
/// weaker or has turned round, as where yielding ends, only that share of it is.
/// </summary>
internal sealed class Tempering
{
    private Linearised[] last = [];

    /// <summary>
    /// Scales the slopes of some samples, and remembers them for the next time. The first time, it takes a given share
    /// of all.
    /// </summary>
    public void Apply(StressLaw law, double? firstShare)
    {
        var samples = law.Viscosity;
        if (last.Length == 0)
            last = new Linearised[samples.Values.Length];
        samples.ForEachPoint(point =>
        {
            var sample = samples.IndexOf(point);
            var (inPlane, across) = law.StrainRate(point, sample);
            var present = new Linearised(inPlane.XX, inPlane.XY, across, samples[sample], samples.Slope(sample));
            var share = present.Slope < 0 ? firstShare ?? last[sample].Agreement(present) : 1;
            last[sample] = present with { Slope = share * present.Slope };
            samples.SetSlope(sample, last[sample].Slope);
        });
    }

    /// <summary>A deviatoric strain rate, with the viscosity and the slope that a matrix had for it.</summary>
    private readonly record struct Linearised(double XX, double XY, double Across, double Viscosity, double Slope)
    {
        /// <summary>
        /// The stress that this predicts for a later strain rate, along the true one and over it, from 0 to 1.
        /// </summary>
        public double Agreement(Linearised later)
        {
            var overlap = Dot(later);
            var softening = Slope * (overlap / Dot(this) - 1) * overlap / later.Dot(later);
            var ratio = Viscosity / later.Viscosity * (1 + softening);
            return ratio > 0 ? Math.Min(ratio, 1) : 0;
        }

        private double Dot(Linearised other) =>
            XX * other.XX + 2 * XY * other.XY + (XX + Across) * (other.XX + other.Across) + Across * other.Across;
    }
}
