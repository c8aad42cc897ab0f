using MathNet.Numerics;

namespace Geodynamics;

/// <summary>The temperature of a cooling plate, as a share of the way from the surface's to the mantle's.</summary>
public static class Cooling
{
    // Before this share of a plate's diffusion time, the sum over its images converges faster than that over its modes.
    private const double Young = 0.1;

    // Either sum then has all its digits.
    private const int Terms = 8;

    /// <summary>
    /// erf(depth / (2 sqrt(diffusivity · age))). It is 0 at the surface and above, even at the ridge.
    /// </summary>
    public static double HalfSpace(double depth, double age, double diffusivity)
    {
        Require.Finite(depth, nameof(depth));
        Require.That(age >= 0, age, "not be negative", nameof(age));
        Require.Positive(diffusivity, nameof(diffusivity));
        return depth <= 0 ? 0 : SpecialFunctions.Erf(depth / (2 * Math.Sqrt(diffusivity * age)));
    }

    /// <summary>The same for a plate whose base is kept at the mantle's temperature. It is 1 below that base.</summary>
    public static double Plate(double depth, double age, double diffusivity, double thickness)
    {
        Require.Positive(thickness, nameof(thickness));
        var halfSpace = HalfSpace(depth, age, diffusivity);
        if (depth <= 0 || depth >= thickness)
            return depth <= 0 ? 0 : 1;

        var maturity = diffusivity * age / (thickness * thickness);
        var terms = Enumerable.Range(1, Terms);
        return maturity < Young ? halfSpace + terms.Sum(Image) : depth / thickness + terms.Sum(Mode);

        double Image(int n) =>
            HalfSpace(2 * n * thickness + depth, age, diffusivity)
            - HalfSpace(2 * n * thickness - depth, age, diffusivity);

        double Mode(int n) =>
            2 / (n * Math.PI) * Math.Exp(-n * n * Math.PI * Math.PI * maturity) * double.SinPi(n * depth / thickness);
    }
}
