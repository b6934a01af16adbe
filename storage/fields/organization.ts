/** The bits of FILEORG that have an effect. */
export const Organization = {
  sorted: 0x01,
  keyRequired: 0x02,
  reusesNumbers: 0x04,
  hashed: 0x08,
  unordered: 0x20,
  /** Field groups, and large objects in ordinary statements. */
  enhanced: 0x100,
} as const;

export function hasKey(organization: number): boolean {
  return (organization & (Organization.sorted | Organization.hashed)) !== 0;
}
