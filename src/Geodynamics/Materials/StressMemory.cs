namespace Geodynamics;

/// <summary>A stress that a material brings into one state from its past, in series with its viscosity law.</summary>
internal abstract class StressMemory
{
    /// <summary>The two together, as the Stokes method takes them.</summary>
    public abstract Viscosity Viscosity { get; }

    /// <summary>sqrt(ε:ε) of the share of a strain rate that the viscosity law takes.</summary>
    public abstract double InelasticStrainRate(VectorField velocity, MeshPoint point);
}
