export const PACKAGE_NAME = 'whereami-ts';
