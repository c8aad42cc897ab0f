namespace Geodynamics;

/// <summary>A law for a scalar property.</summary>
/// <param name="Name">Its name in messages.</param>
/// <param name="Law">Is called from several threads.</param>
/// <param name="ReadsStrainRate">Whether it must be evaluated anew when only the flow has changed.</param>
internal sealed record MaterialProperty(string Name, Func<MaterialState, double> Law, bool ReadsStrainRate);

/// <summary>The laws of a model's material. One that is null costs no time.</summary>
internal sealed record Material
{
    /// <summary>Null for a viscosity of 1.</summary>
    public Rheology? Viscosity { get; init; }

    public Averaging? ViscosityAveraging { get; init; }

    /// <summary>What gravity acts on, apart from a constant.</summary>
    public MaterialProperty? Density { get; init; }

    /// <summary>The heat that is made in a unit of volume and time.</summary>
    public MaterialProperty? Heating { get; init; }

    /// <summary>The density Σ Ra_C C − Ra T of a dimensionless model, or null if nothing is buoyant.</summary>
    public static MaterialProperty? BoussinesqDensity(double rayleigh, IEnumerable<Composition> compositions)
    {
        Composition[] buoyant = [.. compositions.Where(composition => composition.Rayleigh != 0)];
        return rayleigh == 0 && buoyant.Length == 0
            ? null
            : new MaterialProperty("density", Density, ReadsStrainRate: false);

        double Density(MaterialState state)
        {
            var density = -rayleigh * state.Temperature;
            foreach (var composition in buoyant)
                density += composition.Rayleigh * state[composition];
            return density;
        }
    }
}
