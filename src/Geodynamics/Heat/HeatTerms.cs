namespace Geodynamics;

/// <summary>The coefficients of storage · T + u·∇T − ∇²T = source. A time step puts its history in the source.</summary>
internal sealed record HeatTerms(VectorField? Velocity, Func<MeshPoint, double>? Source = null, double Storage = 0);
