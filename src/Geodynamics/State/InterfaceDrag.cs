namespace Geodynamics;

/// <summary>
/// What stabilises the jumps of density inside a model in one time step: the force −c (u − u₀)·up along the vertical.
/// </summary>
/// <param name="Coefficient">c, which is constant in each cell.</param>
/// <param name="LastFlow">The unknowns of the flow u₀ at the step's start.</param>
internal sealed record InterfaceDrag(Field Coefficient, Field LastFlow);
