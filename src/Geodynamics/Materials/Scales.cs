namespace Geodynamics;

/// <summary>
/// The SI quantities that a model's units stand for. Divide a quantity by its scale to make it dimensionless, and
/// multiply to turn it back. The defaults are round figures for the Earth's whole mantle.
/// </summary>
public sealed record Scales
{
    /// <summary>The thickness of the layer, in m.</summary>
    public double Length
    {
        get;
        init => field = Require.Positive(value);
    } = 2.89e6;

    /// <summary>The difference in temperature across the layer, in K.</summary>
    public double Temperature
    {
        get;
        init => field = Require.Positive(value);
    } = 2500;

    /// <summary>The reference viscosity, in Pa s.</summary>
    public double Viscosity
    {
        get;
        init => field = Require.Positive(value);
    } = 1e22;

    /// <summary>The density, in kg/m³.</summary>
    public double Density
    {
        get;
        init => field = Require.Positive(value);
    } = 4000;

    /// <summary>The acceleration of gravity, in m/s².</summary>
    public double Gravity
    {
        get;
        init => field = Require.Positive(value);
    } = 10;

    /// <summary>The thermal expansivity, in 1/K.</summary>
    public double Expansivity
    {
        get;
        init => field = Require.Positive(value);
    } = 2e-5;

    /// <summary>The thermal diffusivity, in m²/s.</summary>
    public double Diffusivity
    {
        get;
        init => field = Require.Positive(value);
    } = 1e-6;

    /// <summary>The specific heat capacity, in J/(kg K).</summary>
    public double HeatCapacity
    {
        get;
        init => field = Require.Positive(value);
    } = 1250;

    /// <summary>The thermal Rayleigh number ρ g α ΔT h³ / (μ κ).</summary>
    public double Rayleigh => CompositionalRayleigh(Density * Expansivity * Temperature);

    /// <summary>The unit of time h²/κ, in s.</summary>
    public double Time => Length * Length / Diffusivity;

    /// <summary>The unit of velocity κ/h, in m/s.</summary>
    public double Velocity => Diffusivity / Length;

    /// <summary>The unit of strain rate κ/h², in 1/s.</summary>
    public double StrainRate => 1 / Time;

    /// <summary>The unit of stress and pressure μ κ/h², in Pa.</summary>
    public double Stress => Viscosity / Time;

    /// <summary>The unit of heat flux k ΔT/h, in W/m².</summary>
    public double HeatFlux => Density * HeatCapacity * Temperature * Velocity;

    /// <summary>The unit of internal heating, in W/kg.</summary>
    public double Heating => HeatCapacity * Temperature / Time;

    /// <summary>The unit of activation energy R ΔT, in J/mol.</summary>
    public double ActivationEnergy => Units.GasConstant * Temperature;

    /// <summary>The unit of activation volume R ΔT / (ρ g h), in m³/mol.</summary>
    public double ActivationVolume => ActivationEnergy / (Density * Gravity * Length);

    /// <summary>The <see cref="Composition.Rayleigh"/> of a material that is denser by so many kg/m³.</summary>
    public double CompositionalRayleigh(double excessDensity) => excessDensity * Gravity * Length / Stress;
}
