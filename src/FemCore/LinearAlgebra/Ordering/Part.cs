namespace FemCore;

/// <summary>Where a node stands while its subdomain is being cut.</summary>
internal enum Part : byte
{
    Left,
    Right,
    Separator,

    /// <summary>In the separator of an enclosing subdomain, or in a finished one.</summary>
    Placed,
}
